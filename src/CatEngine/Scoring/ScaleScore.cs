using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>A score read from a table by the raw sum, or that of a subscale.</summary>
/// <param name="Id">The scale's id in its instrument.</param>
/// <param name="Value">The score.</param>
/// <param name="Direction">Which end of this scale is good.</param>
public sealed record ScaleScore(string Id, double Value, Direction Direction);
