using CatEngine.Adaptive;

namespace CatEngine.Sessions;

/// <summary>What is fixed when a session starts.</summary>
internal sealed record SessionHeader(
    string Id,
    string Tenant,
    AdaptiveTest Test,
    SessionTags Tags,
    DateTimeOffset ExpiresAt
);
