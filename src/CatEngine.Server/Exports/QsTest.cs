using CatEngine.Scoring;

namespace CatEngine.Server.Exports;

/// <summary>An item or a score, as CDISC's QS domain names it.</summary>
/// <param name="Id">An item's id, or "score/" and a score's column.</param>
internal sealed record QsTest(
    string InstrumentId,
    string Id,
    string Code,
    string Name,
    string Category,
    string Subcategory
)
{
    public Figure? Figure { get; init; }
}
