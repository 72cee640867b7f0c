using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;
using MathNet.Numerics.Distributions;
using Item = CatEngine.Analysis.Rasch.RaschResult.Item;

namespace CatEngine.Analysis.Rasch;

/// <summary>
/// The thresholds of Perruccio et al. (2008). A figure that misses one by no more than chance cannot be judged.
/// </summary>
internal static class RaschVerdicts
{
    // The test of one dimension has too little power unless more than this share of people would differ on two sets of
    // items that measure unrelated traits.
    private const double LeastPower = 0.10;

    // In SDs of the residuals: roughly the effect on a typical item of shifting theta by one SD.
    private const double LargeDif = 0.85;

    public static List<Verdict> Of(RaschResult result, Verdict localDependence)
    {
        var items = result.Items;
        var steps = items.Sum(item => item.B.Length - 1);
        var test = result.Dimensionality;
        var differs = test.ShareDiffering.Low > 0.05;
        return
        [
            JudgeItems(
                "Thresholds in order",
                "disordered",
                "all; else --merge",
                item => !item.Ordered && !item.IsSubtest,
                item => item.DisorderP * steps < ItemTests.Alpha
            ),
            JudgeItems(
                "Fit residuals",
                "outside",
                "within ±2.5",
                item => item.Fit.HasBadResidual(),
                item => 2 * Tails.NormalAbove(Math.Abs(item.Fit.FitResidual)) * items.Count < ItemTests.Alpha
            ),
            JudgeItems("Chi-square and F", "significant", "none, after Bonferroni", item =>
                item.Fit.HasSignificantMisfit(items.Count)
            ),
            Verdict.Of(
                "Item-trait interaction",
                result.ItemTraitP >= ItemTests.Alpha / items.Count,
                $"χ² {result.ItemTraitChiSquare.Fixed(1)}, df {result.ItemTraitDf}, p {result.ItemTraitP.PValue()}",
                "not significant",
                double.IsNaN(result.ItemTraitP) ? "too few different totals" : null
            ),
            Verdict.Of(
                "Person separation",
                result.PersonSeparation >= 0.8,
                result.PersonSeparation.Fixed(),
                "0.80 or more"
            ),
            localDependence,
            Verdict.Of(
                "One dimension",
                !differs,
                $"{test.ShareDiffering.Percent()} differ",
                "interval reaches 5%",
                differs || test.ShareIfUnrelated.Low > LeastPower ? null : "too few items for this test: use check"
            ),
            .. items[0].Fit.Dif.Select(effect => JudgeDif(effect.Group)),
        ];

        Verdict JudgeDif(string group)
        {
            var verdict = JudgeItems($"The same by {group}", "DIF", "none, after Bonferroni", item =>
                HasDif(result, item, group)
            );
            return verdict.Passes == false || DetectableDif(result, group) <= LargeDif
                ? verdict
                : Verdict.Of(verdict.Question, true, verdict.Found, verdict.Threshold, "the groups are too small");
        }

        Verdict JudgeItems(
            string question,
            string fault,
            string threshold,
            Func<Item, bool> fails,
            Func<Item, bool>? isSignificant = null
        )
        {
            var failing = items.Where(fails).ToList();
            var doubt =
                failing.Count > 0 && isSignificant is not null && !failing.Any(isSignificant)
                    ? "this may be chance"
                    : null;
            return Verdict.Of(
                question,
                failing.Count == 0,
                $"{fault}: {failing.Select(item => item.Id).Listed()}",
                threshold,
                doubt
            );
        }
    }

    /// <summary>
    /// Tests at a third of the usual level, which keeps false alarms under 5% in small and skewed samples too.
    /// </summary>
    public static bool HasDif(RaschResult result, Item item, string group) =>
        item.Fit.SignificantDif(3 * result.Items.Count).Any(effect => effect.Group == group);

    /// <summary>The difference between the two largest groups that the test detects with 80% power.</summary>
    private static double DetectableDif(RaschResult result, string group)
    {
        var level = ItemTests.Alpha / (6 * result.Items.Count * result.GroupSizes.Count);
        var error = Math.Sqrt(result.GroupSizes[group].OrderDescending().Take(2).Sum(size => 1.0 / size));
        return (Normal.InvCDF(0, 1, 1 - level / 2) + Normal.InvCDF(0, 1, 0.8)) * error;
    }
}
