using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;

namespace CatEngine.Analysis.Rasch;

/// <summary>
/// RUMM's tests of an item, but on residuals from the expectation given the person's total rather than at the estimated
/// theta. That needs no estimate, so the tests keep their size in large samples and on short scales.
/// </summary>
/// <param name="FitResidual">
/// About standard normal. Above 0 the item discriminates less than the rest, below 0 more.
/// </param>
internal sealed record ItemTests(
    double FitResidual,
    double ChiSquare,
    int Df,
    double ChiSquareP,
    double F,
    double FP,
    IReadOnlyList<ItemTests.GroupEffect> Dif
)
{
    public const double ResidualLimit = 2.5;
    public const double Alpha = 0.05;

    private const int MostIntervals = 10;
    private const int FewestInInterval = 50;

    /// <param name="inflation">
    /// By how much repeated rows multiply every statistic's chance variation; it is divided out.
    /// </param>
    public static ItemTests[] Of(
        ResponseMatrix answers,
        ConditionalFit fit,
        IReadOnlyList<Grouping> groupings,
        double inflation = 1
    )
    {
        var moments = fit.ConditionalMoments();
        var (intervalOf, intervals) = ClassIntervals(answers, fit);
        return
        [
            .. answers.Items.Select(item =>
                Of(item.Index, answers, moments, intervalOf, intervals, groupings, inflation)
            ),
        ];
    }

    public bool HasBadResidual() => Math.Abs(FitResidual) > ResidualLimit;

    /// <summary>Whether chi-square or F is significant, Bonferroni-corrected for the number of items.</summary>
    public bool HasSignificantMisfit(int items) => ChiSquareP < Alpha / items || FP < Alpha / items;

    /// <summary>The significant effects, Bonferroni-corrected for two tests of each item by each grouping.</summary>
    public IEnumerable<GroupEffect> SignificantDif(int items) =>
        Dif.Where(effect => Math.Min(effect.UniformP, effect.NonUniformP) < Alpha / (2 * items * Dif.Count));

    /// <summary>Makes intervals of about equal size, in order of ability. Equal estimates stay together.</summary>
    private static (int[] ByRow, int Count) ClassIntervals(ResponseMatrix answers, ConditionalFit fit)
    {
        var levels = Enumerable
            .Range(0, answers.RowCount)
            .Where(row => fit.GroupOf[row] is not null)
            .GroupBy(row => (Group: fit.GroupOf[row]!, Total: answers.Total(row)))
            .OrderBy(level => fit.Scale.Measure(level.Key.Group.Items, level.Key.Total).Logit)
            .ToList();
        var people = levels.Sum(level => level.Count());
        var count = Math.Clamp(people / FewestInInterval, 2, MostIntervals);
        var (byRow, below) = (new int[answers.RowCount], 0);
        foreach (var level in levels)
        {
            var interval = (int)((below + level.Count() / 2.0) * count / people);
            below += level.Count();
            foreach (var row in level)
            {
                byRow[row] = interval;
            }
        }

        return (byRow, count);
    }

    private static ItemTests Of(
        int item,
        ResponseMatrix answers,
        Moments[]?[] moments,
        int[] intervalOf,
        int intervals,
        IReadOnlyList<Grouping> groupings,
        double inflation
    )
    {
        var (residualSums, variance) = (new double[intervals], new double[intervals]);
        var overall = new Anova(intervals, 1);
        var byGroup = groupings.Select(grouping => new Anova(intervals, grouping.Levels.Count)).ToArray();
        double people = 0,
            squares = 0,
            varianceOfSquares = 0;
        for (var row = 0; row < answers.RowCount; row++)
        {
            if (moments[row]?[item] is { Variance: > 1e-9 } own && answers[row][item] is >= 0 and var category)
            {
                var z = (category - own.Mean) / Math.Sqrt(own.Variance);
                (people, squares, varianceOfSquares) = (
                    people + 1,
                    squares + z * z,
                    varianceOfSquares + own.Fourth / (own.Variance * own.Variance) - 1
                );
                residualSums[intervalOf[row]] += category - own.Mean;
                variance[intervalOf[row]] += own.Variance;
                overall.Add(intervalOf[row], 0, z);
                for (var grouping = 0; grouping < byGroup.Length; grouping++)
                {
                    byGroup[grouping].Add(intervalOf[row], groupings[grouping].ByRow[row], z);
                }
            }
        }

        var parts = residualSums
            .Zip(variance)
            .Where(part => part.Second > 0)
            .Select(part => part.First * part.First / part.Second / inflation)
            .ToList();
        var trend = overall.Test(inflation).Rows;
        return new ItemTests(
            people * Math.Log(squares / people) / Math.Sqrt(varianceOfSquares * inflation),
            parts.Sum(),
            parts.Count - 1,
            Tails.ChiSquare(parts.Sum(), parts.Count - 1),
            trend.F,
            trend.P,
            [
                .. byGroup
                    .Select(anova => anova.Test(inflation))
                    .Zip(groupings, (test, grouping) =>
                        new GroupEffect(
                            grouping.Name,
                            test.Columns.F,
                            test.Columns.P,
                            test.Interaction.F,
                            test.Interaction.P
                        )
                    ),
            ]
        );
    }

    /// <summary>The group's main effect on the residuals, and its interaction with the class interval.</summary>
    public sealed record GroupEffect(
        string Group,
        double UniformF,
        double UniformP,
        double NonUniformF,
        double NonUniformP
    );
}
