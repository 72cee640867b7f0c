using CatEngine.Analysis.Numerics;
using MathNet.Numerics.RootFinding;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// A model's chi-square, and the indices that follow from it. NaN where there are no degrees of freedom.
/// </summary>
/// <param name="RmseaLow">With <paramref name="RmseaHigh"/>, the customary 90% interval.</param>
internal sealed record FitIndices(
    double ChiSquare,
    double P,
    double Rmsea,
    double RmseaLow,
    double RmseaHigh,
    double Cfi,
    double Tli
)
{
    /// <param name="baseline">The chi-square of the model in which no items correlate.</param>
    public static FitIndices Of(double chiSquare, int df, double baseline, int baselineDf, int people)
    {
        var excess = df > 0 ? Math.Max(0, chiSquare - df) : double.NaN;
        return new(
            chiSquare,
            Tails.ChiSquare(chiSquare, df),
            Rmsea(excess),
            Rmsea(Noncentrality(0.95)),
            Rmsea(Noncentrality(0.05)),
            1 - excess / Math.Max(Math.Max(baseline - baselineDf, excess), 1e-9),
            df > 0 ? (baseline / baselineDf - chiSquare / df) / (baseline / baselineDf - 1) : double.NaN
        );

        double Rmsea(double noncentrality) => Math.Sqrt(noncentrality / df / (people - 1));

        double Noncentrality(double below)
        {
            if (df <= 0 || !double.IsFinite(chiSquare))
            {
                return double.NaN;
            }

            if (chiSquare <= 0 || Tails.NoncentralChiSquareBelow(chiSquare, df, 0) <= below)
            {
                return 0;
            }

            var hasRoot = Bisection.TryFindRoot(
                shift => Tails.NoncentralChiSquareBelow(chiSquare, df, shift) - below,
                0,
                2 * chiSquare + 100,
                1e-4,
                200,
                out var root
            );
            return hasRoot ? root : double.NaN;
        }
    }
}
