using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>A score read from a published table by the raw sum.</summary>
/// <param name="Id">The scale's id in its instrument.</param>
/// <param name="Value">The table's entry.</param>
/// <param name="Direction">Which end of this scale is good.</param>
public sealed record ScaleScore(string Id, double Value, Direction Direction);
