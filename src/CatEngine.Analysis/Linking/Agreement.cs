using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using CatEngine.Conversion;
using MathNet.Numerics.Statistics;

namespace CatEngine.Analysis.Linking;

/// <summary>
/// How scores converted from one scale agree with those that the same people gave on another, in its raw points.
/// </summary>
/// <param name="MeanDifference">Converted minus observed.</param>
/// <param name="Concordance">Lin's (1989) coefficient: 1 only if the scores are equal, not just correlated.</param>
internal sealed record Agreement(
    string From,
    string To,
    int People,
    double Correlation,
    double Concordance,
    Interval MeanDifference,
    double SdDifference,
    double Rmse,
    double SdObserved
)
{
    /// <summary>Returns a result for each ordered pair of scales that at least ten of these people completed.</summary>
    public static List<Agreement> Of(CommonMetric metric, IReadOnlyList<LinkedScale> scales, ResponseMatrix answers) =>
        [
            .. from source in scales
            from target in scales
            where source != target
            let converter = metric.Converter(source.Id, target.Id, ScoreCoding.Table)
            let pairs = Linker
                .Totals(answers, source)
                .Zip(Linker.Totals(answers, target))
                .Where(pair => !double.IsNaN(pair.First + pair.Second))
                .ToList()
            where pairs.Count >= 10
            select Of(
                converter,
                [.. pairs.Select(pair => converter.Convert(pair.First).Score)],
                [.. pairs.Select(pair => pair.Second)]
            ),
        ];

    private static Agreement Of(ScaleConverter converter, double[] converted, double[] observed)
    {
        var sign = Math.Sign(converter.To.ReportedLast - converter.To.ReportedFirst);
        var differences = converted.Zip(observed, (one, other) => sign * (one - other)).ToList();
        var (mean, sd) = differences.MeanStandardDeviation();
        return new Agreement(
            converter.From.Id,
            converter.To.Id,
            observed.Length,
            Correlations.Of(converted, observed),
            2
                * converted.PopulationCovariance(observed)
                / (converted.PopulationVariance() + observed.PopulationVariance() + mean * mean),
            Interval.Normal(mean, sd / Math.Sqrt(observed.Length)),
            sd,
            differences.RootMeanSquare(),
            observed.StandardDeviation()
        );
    }
}
