using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// Whether the items measure one thing, by Harrison et al.'s (2023) thresholds. In a small sample an index can miss its
/// threshold by chance, so a miss is a failure only where the scaled statistic rejects the model too.
/// </summary>
internal static class DimensionVerdicts
{
    private const double Alpha = 0.01;
    private const double RmseaLimit = 0.06;

    // A pass must at least rule out a poor fit (MacCallum, Browne and Sugawara 1996).
    private const double PoorRmsea = 0.10;

    // The share of the items' variance that the factor must explain. Unrelated items fit one factor perfectly, with
    // loadings of 0.
    private const double LeastCommonShare = 0.1;

    public static IEnumerable<Verdict> Of(OneFactor cfa, double[] factorEigenvalues)
    {
        var fit = cfa.Scaled;
        var untestable =
            cfa.Df == 0 ? "too few items to test"
            : factorEigenvalues[0] < LeastCommonShare * factorEigenvalues.Length
                ? "the items have almost nothing in common"
            : double.IsNaN(fit.P) ? "too many items to test"
            : null;
        return
        [
            Judge(
                "Kaiser",
                factorEigenvalues.Count(value => value > 1) == 1,
                $"factor eigenvalues {factorEigenvalues[0].Fixed(2)}, {factorEigenvalues[1].Fixed(2)}",
                "one above 1"
            ),
            Judge(
                "RMSEA",
                fit.Rmsea < RmseaLimit,
                $"scaled {fit.Rmsea.Fixed()} (90%: {fit.RmseaLow.Fixed()} to {fit.RmseaHigh.Fixed()}); unscaled "
                    + $"{cfa.Rmsea.Fixed()}",
                "below 0.06"
            ),
            Judge("SRMR", cfa.Srmr <= 0.08, cfa.Srmr.Fixed(), "0.08 or less"),
            Judge(
                "CFI, TLI",
                fit is { Cfi: >= 0.95, Tli: >= 0.95 },
                $"scaled {fit.Cfi.Fixed(4)}, {fit.Tli.Fixed(4)}",
                "0.95 or more"
            ),
        ];

        Verdict Judge(string index, bool meetsThreshold, string found, string threshold)
        {
            var doubt = untestable ?? SampleSizeDoubt(meetsThreshold);
            return Verdict.Of($"One dimension: {index}", meetsThreshold, found, threshold, doubt);
        }

        string? SampleSizeDoubt(bool meetsThreshold)
        {
            if (fit.P < Alpha)
            {
                return null;
            }

            if (!meetsThreshold)
            {
                return "the misfit may be chance";
            }

            return fit.RmseaHigh < PoorRmsea ? null : "too few people to rule out a poor fit";
        }
    }
}
