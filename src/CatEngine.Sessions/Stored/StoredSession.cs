namespace CatEngine.Sessions.Stored;

/// <summary>A session as the database holds it, before its instrument and design are parsed.</summary>
/// <param name="Design">The design's JSON.</param>
internal sealed record StoredSession(
    string Id,
    string Tenant,
    string InstrumentVersion,
    string? Preset,
    string Design,
    SessionTags Tags,
    DateTimeOffset ExpiresAt
)
{
    /// <summary>In order of their sequence numbers.</summary>
    public List<StoredEvent> Events { get; } = [];
}
