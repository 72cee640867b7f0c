namespace CatEngine.Sessions.Feed;

/// <summary>One entry of a tenant's change feed. It holds ids alone, so it outlives an erasure.</summary>
internal sealed record Change(
    ChangeKind Kind,
    string SessionId,
    string? VisitId,
    string InstrumentId,
    int Revision,
    DateTimeOffset Time
)
{
    /// <summary>
    /// Its place in the tenant's feed, from 1. It is 0 until the change has been stored and numbered.
    /// </summary>
    public long Position { get; init; }

    public string Id => $"{SessionId}_{Revision}_{Kind.Name()}";

    /// <summary>
    /// The time tells this change from one that took its place after a restore or a failover, and from another
    /// tenant's.
    /// </summary>
    public string Cursor => $"{Position}-{Time.Microseconds():x}";

    /// <summary>Returns what a session's last event adds to the feed, if anything.</summary>
    public static Change? After(bool wasFinished, SessionLog session)
    {
        var last = session.Events[^1];
        if (last.Kind == EventKind.Corrected)
        {
            return Of(ChangeKind.Corrected, session, last.Time);
        }

        return wasFinished == session.IsFinished
            ? null
            : Of(wasFinished ? ChangeKind.Reopened : ChangeKind.Finished, session, last.Time);
    }

    public static Change Of(ChangeKind kind, SessionLog session, DateTimeOffset time) =>
        new(kind, session.Id, session.Header.VisitId, session.Header.Setup.InstrumentId, session.Revision, time);
}
