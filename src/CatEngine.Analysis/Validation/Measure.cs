namespace CatEngine.Analysis.Validation;

/// <summary>A score that a file holds from before and after treatment.</summary>
/// <param name="Range">The lowest and highest possible, without which there is no floor or ceiling.</param>
internal sealed record Measure(string Name, string BeforeColumn, string AfterColumn, (double Low, double High)? Range);
