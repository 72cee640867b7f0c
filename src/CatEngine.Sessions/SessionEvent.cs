using CatEngine.Adaptive;

namespace CatEngine.Sessions;

/// <summary>One entry in a session's log.</summary>
/// <param name="Sequence">From 1. The last one is the session's revision.</param>
/// <param name="Outcome">What the caller was told, kept so that no later release can tell it differently.</param>
internal sealed record SessionEvent(
    int Sequence,
    EventKind Kind,
    string? ItemId,
    int? Value,
    TestStep Outcome,
    string Caller,
    DateTimeOffset Time
);
