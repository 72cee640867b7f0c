namespace CatEngine.Sessions.Erasing;

/// <summary>The record that one subject's sessions were erased. It does not say who the subject was.</summary>
internal sealed record Erasure(
    string Id,
    IReadOnlyList<string> SessionIds,
    string Reason,
    string Caller,
    DateTimeOffset Time
);
