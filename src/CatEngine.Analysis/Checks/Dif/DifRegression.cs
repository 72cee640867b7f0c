using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using MathNet.Numerics.Statistics;

namespace CatEngine.Analysis.Checks.Dif;

/// <summary>
/// Ordinal logistic regressions of one item on theta, then with the group, then with their interaction (Choi, Gibbons
/// and Crane 2011). Its figures are NaN where the item has too few answers, or no two different ones.
/// </summary>
internal sealed class DifRegression
{
    private const int FewestInGroup = 10;
    private const int Quantiles = 50;

    private readonly List<int> levels;
    private readonly List<int> categories = [];
    private readonly OrdinalRegression? full;

    /// <param name="thetas">Each row's theta, or NaN if it has none.</param>
    public DifRegression(ResponseMatrix answers, int item, double[] thetas, Grouping grouping)
    {
        var byLevel = Enumerable
            .Range(0, answers.RowCount)
            .Where(row => grouping.ByRow[row] >= 0 && answers[row][item] >= 0 && !double.IsNaN(thetas[row]))
            .ToLookup(row => grouping.ByRow[row]);
        levels = [.. byLevel.Where(level => level.Count() >= FewestInGroup).Select(level => level.Key).Order()];
        int[] rows = [.. levels.SelectMany(level => byLevel[level])];

        // The regression needs only the order of the categories, so unused categories are skipped.
        var used = rows.CountBy(row => (int)answers[row][item]).OrderBy(count => count.Key).ToList();
        if (used.Count < 2 || levels.Count < 2)
        {
            return;
        }

        categories = used.ConvertAll(count => count.Key);
        var others = levels.Count - 1;
        var outcomes = Array.ConvertAll(rows, row => categories.IndexOf(answers[row][item]));
        var predictors = Array.ConvertAll(rows, row => Predictors(grouping.ByRow[row], thetas[row]));
        var nullModel = OrdinalRegression.Null([.. used.Select(count => count.Value)]);
        var thetaOnly = nullModel.Extend(outcomes, predictors, 1);
        var withGroup = thetaOnly.Extend(outcomes, predictors, 1 + others);
        full = withGroup.Extend(outcomes, predictors, 1 + 2 * others);
        (UniformGain, NonUniformGain) = (R2(withGroup) - R2(thetaOnly), R2(full) - R2(withGroup));
        P = Tails.ChiSquare(Math.Max(0, 2 * (full.LogLikelihood - thetaOnly.LogLikelihood)), 2 * others);

        var groups = levels.ConvertAll(level => new Group(
            level,
            byLevel[level].Count(),
            byLevel[level].Select(row => (double)answers[row][item]).PopulationVariance(),
            QuantilesOf([.. byLevel[level].Select(row => thetas[row])])
        ));
        var unexplained = 1 - R2(thetaOnly);

        // Small groups differ most by chance, so the pair is chosen by the lower bound of its effect.
        (Effect, EffectError, Levels) = (
            from second in groups
            from first in groups.TakeWhile(other => other != second)
            select (
                Size: EffectBetween(first, second),
                Error: Math.Sqrt(unexplained * (1.0 / first.People + 1.0 / second.People)),
                Pair: (first.Level, second.Level)
            )
        ).MaxBy(pair => pair.Size - 2 * pair.Error);

        double R2(OrdinalRegression model) => model.Nagelkerke(nullModel, rows.Length);
    }

    public double UniformGain { get; } = double.NaN;

    public double NonUniformGain { get; } = double.NaN;

    /// <summary>The p value of the likelihood-ratio test of the group and the interaction together.</summary>
    public double P { get; } = double.NaN;

    /// <summary>The mean distance between two groups' expected answers at the same theta, in the item's SDs.</summary>
    public double Effect { get; } = double.NaN;

    /// <summary>The approximate standard error of <see cref="Effect"/>.</summary>
    public double EffectError { get; } = double.NaN;

    /// <summary>The two groups that <see cref="Effect"/> compares.</summary>
    public (int First, int Second) Levels { get; } = (0, 1);

    public double Expected(int level, double theta) =>
        full is null || !levels.Contains(level)
            ? double.NaN
            : categories[0]
                + full.ProbabilitiesAbove(Predictors(level, theta))
                    .Select((chance, k) => chance * (categories[k + 1] - categories[k]))
                    .Sum();

    private static double[] QuantilesOf(double[] values)
    {
        Array.Sort(values);
        return
        [
            .. Enumerable.Range(0, Quantiles).Select(step => values[(int)((step + 0.5) / Quantiles * values.Length)]),
        ];
    }

    /// <summary>Weights both groups equally, so that the effect does not depend on their sizes.</summary>
    private double EffectBetween(Group first, Group second) =>
        first
            .Thetas.Concat(second.Thetas)
            .Average(theta => Math.Abs(Expected(first.Level, theta) - Expected(second.Level, theta)))
        / Math.Sqrt(Math.Max((first.Variance + second.Variance) / 2, 1e-6));

    private double[] Predictors(int level, double theta)
    {
        var (place, others) = (levels.IndexOf(level), levels.Count - 1);
        var values = new double[1 + 2 * others];
        values[0] = theta;
        if (place > 0)
        {
            (values[place], values[others + place]) = (1, theta);
        }

        return values;
    }

    private sealed record Group(int Level, int People, double Variance, double[] Thetas);
}
