using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;

namespace CatEngine.Analysis.Checks;

/// <summary>One common factor, by diagonally weighted least squares on polychoric correlations.</summary>
/// <param name="ChiSquare">The unscaled statistic. The indices beside it are unscaled too.</param>
/// <param name="RmseaLow">With <paramref name="RmseaHigh"/>, the customary 90% interval.</param>
/// <param name="Scaled">The indices from the scaled and shifted statistic, by which the fit is judged.</param>
internal sealed record OneFactor(
    double ChiSquare,
    int Df,
    double Rmsea,
    double RmseaLow,
    double RmseaHigh,
    double Srmr,
    double Cfi,
    double Tli,
    FitIndices Scaled,
    double[] Loadings
)
{
    /// <param name="pairs">The pairs that have a variance. Each absent pair costs a degree of freedom.</param>
    public static OneFactor Fit(ResponseMatrix answers, IReadOnlyList<PairCorrelation> pairs, Workers workers)
    {
        var (items, people) = (answers.ItemCount, answers.RowCount);
        var loadings = FindLoadings(pairs, items, pair => 1 / pair.Variance);
        var df = pairs.Count - items;
        var (chiSquare, baseline) = (Weighted(Residual), Weighted(pair => pair.Value));
        var plain = FitIndices.Of(chiSquare, df, baseline, pairs.Count, people);
        var scaling =
            df > 0 && pairs.Count <= ScaledStatistic.MostPairs ? new ScaledStatistic(answers, pairs, workers) : null;
        return new(
            chiSquare,
            Math.Max(df, 0),
            plain.Rmsea,
            plain.RmseaLow,
            plain.RmseaHigh,
            Math.Sqrt(pairs.Sum(pair => Residual(pair) * Residual(pair)) / (pairs.Count + items)),
            plain.Cfi,
            plain.Tli,
            FitIndices.Of(
                scaling?.OfOneFactor(chiSquare, df, loadings) ?? double.NaN,
                df,
                scaling?.OfBaseline(baseline) ?? double.NaN,
                pairs.Count,
                people
            ),
            loadings
        );

        double Residual(PairCorrelation pair) => pair.Value - loadings[pair.First] * loadings[pair.Second];

        double Weighted(Func<PairCorrelation, double> value) =>
            (people - 1.0) / people * pairs.Sum(pair => value(pair) * value(pair) / pair.Variance);
    }

    /// <summary>
    /// The eigenvalues of the correlations, and the eigenvalues with each 1 on the diagonal replaced by the item's
    /// communality in one minimum-residual factor. That factor also stands in for any correlation that is not known.
    /// </summary>
    public static (double[] Whole, double[] Reduced) Eigenvalues(IReadOnlyList<PairCorrelation> pairs, int items)
    {
        var loadings = FindLoadings(pairs, items, _ => 1);
        var known = PairCorrelation.ToMatrix(pairs, items);
        return (EigenvaluesOf(isReduced: false), EigenvaluesOf(isReduced: true));

        double[] EigenvaluesOf(bool isReduced) =>
            known
                .Select(
                    (row, i) =>
                        row.Select(
                                (value, j) =>
                                    double.IsNaN(value) || (isReduced && i == j) ? loadings[i] * loadings[j] : value
                            )
                            .ToArray()
                )
                .ToArray()
                .Eigen()
                .Values;
    }

    /// <summary>Coordinate descent: each loading in turn is set to its best value given the others.</summary>
    private static double[] FindLoadings(
        IReadOnlyList<PairCorrelation> pairs,
        int items,
        Func<PairCorrelation, double> weight
    )
    {
        var loadings = PairCorrelation.ToMatrix(pairs, items).Eigen().Loadings;
        var byItem = pairs
            .SelectMany(pair =>
                new[] { (Item: pair.First, Other: pair.Second, pair), (Item: pair.Second, Other: pair.First, pair) }
            )
            .ToLookup(end => end.Item, end => (end.Other, end.pair.Value, Weight: weight(end.pair)));
        var change = 1.0;
        for (var round = 0; round < 10_000 && change > 1e-10; round++)
        {
            change = 0;
            for (var item = 0; item < items; item++)
            {
                var (products, squares) = (0.0, 0.0);
                foreach (var (other, value, own) in byItem[item])
                {
                    products += own * value * loadings[other];
                    squares += own * loadings[other] * loadings[other];
                }

                var best = squares > 0 ? products / squares : 0;
                (change, loadings[item]) = (Math.Max(change, Math.Abs(best - loadings[item])), best);
            }
        }

        return loadings;
    }
}
