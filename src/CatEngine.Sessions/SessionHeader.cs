namespace CatEngine.Sessions;

/// <summary>What is fixed when a session starts.</summary>
internal sealed record SessionHeader(
    string Id,
    string Tenant,
    TestSetup Setup,
    SessionTags Tags,
    DateTimeOffset ExpiresAt
)
{
    /// <summary>Null unless the session is one of a visit's.</summary>
    public string? VisitId { get; init; }
}
