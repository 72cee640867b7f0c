namespace CatEngine.Sessions.Catalog;

/// <summary>Points one of a tenant's ids at a stored version.</summary>
/// <param name="Language">In lower case for wording, and empty for anything else.</param>
internal sealed record Registration(Caller Caller, string Id, string Language, string Version, DateTimeOffset Time);
