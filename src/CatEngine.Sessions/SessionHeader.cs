namespace CatEngine.Sessions;

/// <summary>What is fixed when a session starts.</summary>
internal sealed record SessionHeader(
    string Id,
    string Tenant,
    TestSetup Setup,
    SessionTags Tags,
    DateTimeOffset ExpiresAt
);
