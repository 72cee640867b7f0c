using CatEngine.Analysis.Numerics;
using MathNet.Numerics.RootFinding;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// One common factor, by diagonally weighted least squares on polychoric correlations. The indices are unscaled.
/// </summary>
/// <param name="RmseaLow">With <paramref name="RmseaHigh"/>, the customary 90% interval.</param>
internal sealed record OneFactor(
    double ChiSquare,
    int Df,
    double Rmsea,
    double RmseaLow,
    double RmseaHigh,
    double Srmr,
    double Cfi,
    double Tli,
    double[] Loadings
)
{
    public static OneFactor Fit(double[][] correlations, double[][] variances, int people)
    {
        var count = correlations.Length;
        var loadings = FindLoadings(correlations, (i, j) => 1 / variances[i][j]);
        var pairs = (
            from i in Enumerable.Range(0, count)
            from j in Enumerable.Range(0, i)
            select (
                R: correlations[i][j],
                Residual: correlations[i][j] - loadings[i] * loadings[j],
                Weight: (people - 1.0) / people / variances[i][j]
            )
        ).ToList();
        var (chiSquare, df) = (pairs.Sum(pair => pair.Weight * pair.Residual * pair.Residual), pairs.Count - count);
        var baseline = pairs.Sum(pair => pair.Weight * pair.R * pair.R);
        var excess = df > 0 ? Math.Max(0, chiSquare - df) : double.NaN;
        return new OneFactor(
            chiSquare,
            df,
            Rmsea(excess),
            Rmsea(Shift(0.95)),
            Rmsea(Shift(0.05)),
            Math.Sqrt(pairs.Sum(pair => pair.Residual * pair.Residual) / (pairs.Count + count)),
            1 - excess / Math.Max(Math.Max(baseline - pairs.Count, excess), 1e-9),
            df > 0 ? (baseline / pairs.Count - chiSquare / df) / (baseline / pairs.Count - 1) : double.NaN,
            loadings
        );

        double Rmsea(double shift) => Math.Sqrt(shift / df / (people - 1));

        double Shift(double below) =>
            df <= 0 || !double.IsFinite(chiSquare) ? double.NaN
            : Tails.NoncentralChiSquareBelow(chiSquare, df, 0) <= below ? 0
            : Bisection.FindRoot(
                shift => Tails.NoncentralChiSquareBelow(chiSquare, df, shift) - below,
                0,
                2 * chiSquare + 100,
                1e-4,
                200
            );
    }

    /// <summary>The eigenvalues once each item's 1 is replaced by its share in one minimum-residual factor.</summary>
    public static double[] ReducedEigenvalues(double[][] correlations)
    {
        var loadings = FindLoadings(correlations, (_, _) => 1);
        return correlations
            .Select((row, i) => row.Select((value, j) => i == j ? loadings[i] * loadings[i] : value).ToArray())
            .ToArray()
            .Eigen()
            .Values;
    }

    /// <summary>One loading at a time, each the best given the others.</summary>
    private static double[] FindLoadings(double[][] correlations, Func<int, int, double> weight)
    {
        var loadings = correlations.Eigen().Loadings;
        var change = 1.0;
        for (var round = 0; round < 10_000 && change > 1e-10; round++)
        {
            change = 0;
            for (var i = 0; i < loadings.Length; i++)
            {
                var others = Enumerable.Range(0, loadings.Length).Where(j => j != i).ToList();
                var best =
                    others.Sum(j => weight(i, j) * correlations[i][j] * loadings[j])
                    / others.Sum(j => weight(i, j) * loadings[j] * loadings[j]);
                (change, loadings[i]) = (Math.Max(change, Math.Abs(best - loadings[i])), best);
            }
        }

        return loadings;
    }
}
