namespace CatEngine.Analysis.Shortening;

/// <summary>An item that was removed, and why.</summary>
/// <param name="Stage">screening, bootstrap or sequential.</param>
internal sealed record Removal(string Item, string Stage, string Reason);
