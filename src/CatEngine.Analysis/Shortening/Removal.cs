namespace CatEngine.Analysis.Shortening;

/// <summary>One item's leaving, and why.</summary>
/// <param name="Stage">screening, bootstrap or sequential.</param>
internal sealed record Removal(string Item, string Stage, string Reason);
