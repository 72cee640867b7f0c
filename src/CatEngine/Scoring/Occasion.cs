using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>One of two results to compare. Either part may be unknown.</summary>
internal sealed record Occasion((double Theta, double Sem)? Theta, (double Value, double Sd)? Sum)
{
    /// <summary>Scores the answers under the instrument's own prior.</summary>
    /// <exception cref="InvalidInputException">A response is wrong, or there are too few for a score.</exception>
    public static Occasion Of(Instrument instrument, IReadOnlyList<Response> responses)
    {
        instrument.RequireTotal();
        var score = instrument.Score(responses);
        (double, double)? sum = instrument.PredictSum(responses) is { } predicted
            ? (predicted.Value, predicted.Sd)
            : null;
        sum ??= score.SumScore is { } classical ? (classical, 0) : null;
        return sum is not null
            ? new(score.Estimate is { } own ? (own.Theta, own.Sem) : null, sum)
            : throw new InvalidInputException(
                "",
                score.Answered == 0 ? "has no answers, and so no score." : "has too few answers for a sum."
            );
    }

    /// <summary>A full form's sum, which has SD 0, also gives theta by the cross-walk.</summary>
    public static Occasion OfSum(Instrument instrument, double sum, double sd)
    {
        var isFullForm =
            sd == 0 && double.IsInteger(sum) && sum >= instrument.Sums.Lowest && sum <= instrument.Sums.Highest;
        var crosswalk = isFullForm ? Crosswalks.IfQuick(instrument, new bool[instrument.Items.Count]) : null;
        return new(crosswalk?[(int)sum].Estimate is { } own ? (own.Theta, own.Sem) : null, (sum, sd));
    }
}
