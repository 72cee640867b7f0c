using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CatEngine.Analysis.Numerics;

/// <summary>P values that keep their precision when small, and are NaN where there are no degrees of freedom.</summary>
internal static class Tails
{
    public static double ChiSquare(double value, double df) =>
        df > 0 && value >= 0 ? SpecialFunctions.GammaUpperRegularized(df / 2, value / 2) : double.NaN;

    public static double NormalAbove(double z) => double.IsNaN(z) ? z : SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2;

    public static double F(double value, double df, double errorDf) =>
        df > 0 && errorDf > 0 && value >= 0
            ? SpecialFunctions.BetaRegularized(errorDf / 2, df / 2, errorDf / (errorDf + df * value))
            : double.NaN;

    /// <summary>
    /// The lower tail: a Poisson mixture, or Sankaran's (1963) approximation for a large shift, where the mixture is
    /// slow and the approximation is close.
    /// </summary>
    public static double NoncentralChiSquareBelow(double value, double df, double shift)
    {
        if (shift > 2000)
        {
            var h = 1 - 2.0 / 3 * (df + shift) * (df + 3 * shift) / Math.Pow(df + 2 * shift, 2);
            var (p, m) = ((df + 2 * shift) / Math.Pow(df + shift, 2), (h - 1) * (1 - 3 * h));
            return Normal.CDF(
                1 + h * p * (h - 1 - (2 - h) * m * p / 2),
                h * Math.Sqrt(2 * p) * (1 + m * p / 2),
                Math.Pow(value / (df + shift), h)
            );
        }

        var mean = Math.Max(shift / 2, 1e-12);
        var reach = (int)(8 * Math.Sqrt(mean)) + 20;
        return Enumerable
            .Range(Math.Max(0, (int)mean - reach), 2 * reach)
            .Sum(term => Poisson.PMF(mean, term) * SpecialFunctions.GammaLowerRegularized(df / 2 + term, value / 2));
    }
}
