using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;
using CatEngine.Irt;
using MathNet.Numerics.Distributions;

namespace CatEngine.Analysis.Checks.Dif;

/// <summary>
/// Differential item functioning by one column. An item is flagged when its difference is both significant and
/// material. Flagged items bias theta, and with it the tests of the others, so theta is then estimated without them and
/// the tests are repeated until the same items are flagged.
/// </summary>
internal sealed class GroupDif
{
    /// <summary>
    /// The significance level for all the tests together. The test is liberal in small groups, and this level keeps
    /// false alarms under 5%.
    /// </summary>
    public const double Alpha = 0.025;

    /// <summary>
    /// The smallest effect that is flagged, in the item's SDs. For a shift between two equal groups it is about the
    /// customary gain of 0.02 in R².
    /// </summary>
    public const double MaterialEffect = 0.28;

    // Roughly the effect on a typical item of shifting theta by one SD.
    private const double LargeEffect = 0.65;
    private const int MostRounds = 10;

    private readonly ResponseMatrix answers;
    private readonly Quadrature model;
    private readonly int tests;
    private readonly Workers workers;

    /// <param name="groupings">How many columns are tested in all.</param>
    public GroupDif(ResponseMatrix answers, Quadrature model, Grouping grouping, int groupings, Workers workers)
    {
        (this.answers, this.model, this.workers, Grouping) = (answers, model, workers, grouping);
        tests = answers.ItemCount * groupings;
        var leftOut = new bool[answers.ItemCount];
        var first = Regressions(leftOut);
        var purified = first;
        for (var round = 0; round < MostRounds; round++)
        {
            var flagged = Array.ConvertAll(purified, IsFlagged);
            if (flagged.SequenceEqual(leftOut) || flagged.Count(isFlagged => !isFlagged) < 2)
            {
                break;
            }

            purified = Regressions(leftOut = flagged);
        }

        var residuals = workers.Quiet.Map(grouping.Levels.Count, level => MeanResiduals(level, leftOut));
        Items =
        [
            .. purified.Select(
                (own, item) =>
                    new ItemDif(
                        answers.Items[item].Id,
                        grouping.Name,
                        first[item].UniformGain,
                        first[item].NonUniformGain,
                        first[item].P,
                        own.P,
                        Math.Min(1, own.P * tests),
                        own.Effect,
                        [grouping.Levels[own.Levels.First], grouping.Levels[own.Levels.Second]],
                        leftOut[item]
                            ? residuals[own.Levels.Second][item] - residuals[own.Levels.First][item]
                            : double.NaN,
                        IsFlagged(own)
                    )
                    {
                        Expected = own.Expected,
                    }
            ),
        ];

        // The effect that the test detects with 80% power.
        var errors = purified.Select(own => own.EffectError).Where(double.IsFinite).DefaultIfEmpty(double.NaN);
        DetectableEffect = (Math.Sqrt(-2 * Math.Log(Alpha / tests)) + Normal.InvCDF(0, 1, 0.8)) * errors.Average();
    }

    public Grouping Grouping { get; }

    public IReadOnlyList<ItemDif> Items { get; }

    /// <summary>The smallest effect that the test is likely to detect, in the items' SDs.</summary>
    public double DetectableEffect { get; }

    public static Verdict Unknown(string group, string reason) => Judge(group, passes: true, "-", reason);

    public Verdict Judge()
    {
        var flagged = Items.Where(item => item.Flagged).Select(Describe).ToList();
        var powerNote =
            DetectableEffect > MaterialEffect
                ? $", but an effect under {DetectableEffect.Fixed(2)} SD could be missed"
                : "";
        var smallEffects = Items
            .Where(item => !item.Flagged && item.AdjustedP < Alpha)
            .Select(item => item.Item)
            .ToList();
        return Judge(
            Grouping.Name,
            flagged.Count == 0,
            flagged.Count > 0 ? $"DIF in {flagged.Listed()}"
                : smallEffects.Count > 0 ? $"significant, but each under {MaterialEffect} SD: {smallEffects.Listed()}"
                : $"none found{powerNote}",
            flagged.Count > 0 || DetectableEffect <= LargeEffect ? null : "the groups are too small"
        );

        static string Describe(ItemDif item) =>
            double.IsFinite(item.Points)
                ? $"{item.Item} ({item.Points:+0.00;-0.00} points for {item.Levels[1]} against {item.Levels[0]})"
                : item.Item;
    }

    private static Verdict Judge(string group, bool passes, string found, string? doubt) =>
        Verdict.Of($"The same by {group}", passes, found, $"none significant and {MaterialEffect} SD or more", doubt);

    private bool IsFlagged(DifRegression item) => item.P * tests < Alpha && item.Effect >= MaterialEffect;

    /// <summary>
    /// Theta always includes the tested item. Otherwise groups that differ in theta would seem to show DIF.
    /// </summary>
    private DifRegression[] Regressions(bool[] leftOut)
    {
        var shared = answers.Thetas(model, workers, item => !leftOut[item]);
        return workers.Map(answers.ItemCount, item => new DifRegression(
            answers,
            item,
            leftOut[item] ? answers.Thetas(model, Workers.One, other => other == item || !leftOut[other]) : shared,
            Grouping
        ));
    }

    /// <summary>
    /// For each item that is left out: by how much a group's mean answer exceeds what its other answers predict, under
    /// that group's own distribution of theta. The regression would understate this, since its theta holds the item.
    /// </summary>
    private double[] MeanResiduals(int level, bool[] leftOut)
    {
        var (sums, counts) = (new double[leftOut.Length], new int[leftOut.Length]);
        if (!leftOut.Contains(true))
        {
            return sums;
        }

        var group = answers.Where(row => Grouping.ByRow[row] == level);
        var anchors = Enumerable.Range(0, leftOut.Length).Where(item => !leftOut[item]).ToList();
        var population = Population.Fit(
            group.Columns(anchors),
            anchors.ConvertAll(item => model.Bank.Models[item]),
            Workers.One
        );
        var grid = model.Grid;
        double[] thetas = [.. Enumerable.Range(0, grid.Count).Select(point => grid[point])];
        var reweighing = Array.ConvertAll(thetas, theta =>
            population.LogDensity(theta) - model.Prior.LogDensity(theta)
        );
        var expected = model
            .Bank.Models.Select(item => Array.ConvertAll(thetas, theta => item.ExpectedAt(theta)))
            .ToList();
        var change = new System.Numerics.Vector<double>[model.Points.Length];
        reweighing.CopyTo(change.AsDoubles());
        var posterior = new Posterior(model);
        for (var row = 0; row < group.RowCount; row++)
        {
            posterior.SetTo(group[row], item => !leftOut[item]);
            posterior.Observe(change);
            var weights = posterior.Weights();
            for (var item = 0; item < sums.Length; item++)
            {
                if (leftOut[item] && group[row][item] >= 0)
                {
                    sums[item] +=
                        group[row][item] - System.Numerics.Tensors.TensorPrimitives.Dot(weights, expected[item]);
                    counts[item]++;
                }
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / count)];
    }
}
