using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Prediction;
using CatEngine.Scoring;

namespace CatEngine.Sessions;

/// <summary>What a test reports beside its EAP once it is over. Stored as JSON, so members are never renamed.</summary>
/// <param name="Estimates">The MAP and WLE that the design asks for.</param>
internal sealed record FinalScores(
    double? Sum,
    IReadOnlyList<FinalScores.Scale> Scales,
    IReadOnlyList<string> MissingItems,
    IReadOnlyList<FinalScores.PlainEstimate> Estimates,
    IReadOnlyList<PredictedScale> PredictedScales,
    IReadOnlyList<Standing> Standings
)
{
    public static FinalScores Of(AdaptiveTest test, Estimate? eap, IReadOnlyList<Response> responses)
    {
        var result = ResultAssembler.FromTest(test, eap, responses);
        return new(
            result.Score.SumScore,
            ScalesOf(result.Score, test.Instrument),
            [.. result.MissingItems.Select(item => item.Id)],
            [.. result.FinalEstimates.Select(one => new PlainEstimate(one.Method, one.Theta, one.Sem))],
            result.PredictedScales,
            result.Standings
        );
    }

    public static Scale[] ScalesOf(Score score, Instrument instrument) =>
        [
            .. score.Scales.Zip(instrument.Sums.Scales, (value, scale) =>
                new Scale(scale.Id, value.Value, scale.Direction, scale.BySum.Min(), scale.BySum.Max())
            ),
        ];

    /// <summary>The value on the instrument's first scale.</summary>
    public double? MainScore() => Scales is [var main, ..] ? main.Value : null;

    public PredictedScale? MainPrediction() => PredictedScales is [var main, ..] ? main : null;

    public sealed record Scale(string Id, double Value, Direction Direction, double Lowest, double Highest);

    public sealed record PlainEstimate(EstimationMethod Method, double Theta, double Sem);
}
