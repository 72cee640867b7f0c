using CatEngine.Analysis.Data;
using CatEngine.Analysis.Rasch;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Shortening;

/// <summary>Removes the worst item and refits, until all that are left fit (Perruccio et al. 2008).</summary>
internal static class SequentialRemoval
{
    public const int FewestItems = 3;

    /// <summary>
    /// Keeps a fit finite in a part of the data where some answer is unused, and is otherwise too slight to matter.
    /// </summary>
    public const double Ridge = 0.01;

    /// <param name="kept">The positions of the items to start from. Removed items are deleted from this list.</param>
    /// <param name="thresholds">Starting thresholds for all the items, by position.</param>
    public static List<Removal> Run(
        ResponseMatrix answers,
        List<int> kept,
        double[][] thresholds,
        IReadOnlyList<Grouping> groupings,
        IReadOnlyList<int> pinned,
        int maxItems,
        double inflation = 1
    )
    {
        var removals = new List<Removal>();
        thresholds = [.. thresholds];
        while (kept.Count > FewestItems)
        {
            var current = answers.Columns(kept);
            var fit = new ConditionalFit(
                current,
                [.. kept.Select(item => thresholds[item])],
                ridge: Ridge,
                tolerance: 1e-3
            );
            var (tests, count) = (ItemTests.Of(current, fit, groupings, inflation), kept.Count);
            foreach (var (item, steps) in kept.Zip(fit.Scale.Thresholds))
            {
                thresholds[item] = steps;
            }

            // Items with both misfit and DIF go first, then items with either. Ties go to the most extreme tests.
            var candidates = kept.Zip(tests, (item, own) =>
                    (Item: item, Tests: own, Misfits: Misfits(own, count), Dif: own.SignificantDif(count).ToList())
                )
                .Where(one => !pinned.Contains(one.Item) && (one.Misfits || one.Dif.Count > 0 || count > maxItems))
                .ToList();
            if (candidates.Count == 0)
            {
                break;
            }

            var worst = candidates.MaxBy(one =>
                ((one.Misfits ? 1 : 0) + Math.Min(1, one.Dif.Count), Severity(one.Tests))
            );
            string[] reasons =
            [
                $"{(worst.Misfits ? "misfit" : worst.Dif.Count > 0 ? "fits" : "fits, but the worst of too many")}: "
                    + $"residual {worst.Tests.FitResidual.Fixed(2)}, "
                    + $"χ² p {worst.Tests.ChiSquareP.PValue()}, F p {worst.Tests.FP.PValue()}",
                .. worst.Dif.Select(effect =>
                    $"DIF by {effect.Group}: p {Math.Min(effect.UniformP, effect.NonUniformP).PValue()}"
                ),
            ];
            removals.Add(new Removal(answers.Items[worst.Item].Id, "sequential", string.Join("; ", reasons)));
            kept.Remove(worst.Item);
        }

        return removals;
    }

    /// <summary>
    /// Among twenty sound items, one has a residual beyond ±2.5 in about one sample in five. So a bad residual counts
    /// only if the chi-square is significant too.
    /// </summary>
    private static bool Misfits(ItemTests tests, int items) =>
        tests.HasSignificantMisfit(items) || (tests.HasBadResidual() && tests.ChiSquareP < ItemTests.Alpha);

    /// <summary>
    /// Each test's excess over its degrees of freedom, which, unlike a p value, does not reach 0 for all the bad items.
    /// </summary>
    private static double Severity(ItemTests tests) =>
        tests
            .Dif.Select(effect => Math.Max(effect.UniformF - 1, (effect.NonUniformF - 1) * tests.Df))
            .Append(tests.ChiSquare - tests.Df)
            .Append(tests.FitResidual * tests.FitResidual - 1)
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max();
}
