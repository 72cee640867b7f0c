using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>
/// Everything that is reported for one respondent. The service, FHIR, files and exports only lay it out.
/// </summary>
/// <param name="FinalEstimates">The MAP and WLE that were asked for. Empty where there is no EAP.</param>
/// <param name="MissingItems">The items to report as unanswered.</param>
internal readonly record struct Result(
    Score Score,
    IReadOnlyList<Estimate> FinalEstimates,
    IReadOnlyList<Item> MissingItems
)
{
    /// <summary>The value on the instrument's first scale, where every item has an answer.</summary>
    public double? MainScore => Score.Scales is [var main, ..] ? main.Value : null;
}
