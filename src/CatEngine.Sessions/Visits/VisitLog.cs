using System.Collections.Immutable;

namespace CatEngine.Sessions.Visits;

/// <summary>A visit as it is stored, without its sessions. Immutable.</summary>
/// <param name="SessionIds">In the order in which the tests are given.</param>
internal sealed record VisitLog(
    string Id,
    string Tenant,
    IReadOnlyList<string> SessionIds,
    string? ReturnUrl,
    string? RequestId,
    string? RequestHash,
    DateTimeOffset ExpiresAt,
    ImmutableArray<VisitEvent> Events
)
{
    public int Revision => Events.Length;

    /// <summary>How often its tokens were revoked. A token works only while this is what it was at its issue.</summary>
    public int TokenGeneration => Events.Count(entry => entry.Kind == VisitEventKind.TokensRevoked);

    public DateTimeOffset? ClosedAt => Events.FirstOrDefault(entry => entry.Kind == VisitEventKind.Closed)?.Time;
}
