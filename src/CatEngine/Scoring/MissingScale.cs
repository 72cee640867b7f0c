namespace CatEngine.Scoring;

/// <summary>A subscale that has no score, and why. Stored as JSON, so members are never renamed.</summary>
internal sealed record MissingScale(string Id, string Reason);
