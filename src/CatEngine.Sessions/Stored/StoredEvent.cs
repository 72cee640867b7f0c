using CatEngine.Adaptive;

namespace CatEngine.Sessions.Stored;

/// <summary>An event as the database holds it: its outcome is plain values, which need no instrument.</summary>
internal sealed record StoredEvent(
    int Sequence,
    EventKind Kind,
    string? ItemId,
    int? Value,
    (double Theta, double Sem)? Estimate,
    string? NextItemId,
    StopReason? StopReason,
    string Caller,
    DateTimeOffset Time,
    double? ProbabilityAboveCut
)
{
    public SessionEvent ToEvent(AdaptiveTest test) =>
        new(
            Sequence,
            Kind,
            ItemId,
            Value,
            test.RestoreStep(NextItemId, StopReason, Estimate, ProbabilityAboveCut),
            Caller,
            Time
        );
}
