namespace CatEngine.Sessions.Catalog;

/// <summary>The version that one of a tenant's ids points at.</summary>
/// <param name="Kind">"instrument", "metric" or "wording".</param>
internal sealed record RegisteredVersion(string Kind, string Id, string Language, string Version);
