namespace CatEngine.Sessions;

/// <summary>What sessions need from a database. Each write is atomic, and completes once it is on disk.</summary>
internal interface ISessionStore
{
    /// <summary>
    /// Returns false if the tenant has used the request id before, the same request's session was erased, or the
    /// instrument is not stored.
    /// </summary>
    Task<bool> TryCreateAsync(SessionLog session);

    /// <summary>
    /// Stores the one event by which the sessions differ. Returns false unless the stored session ends with
    /// the same event as <paramref name="before"/>.
    /// </summary>
    Task<bool> TryAppendAsync(SessionLog before, SessionLog after);

    ValueTask<SessionLog?> FindAsync(string tenant, string id);

    ValueTask<SessionLog?> FindByRequestAsync(string tenant, string requestId);

    /// <summary>Whether a session that this very request started has been erased.</summary>
    ValueTask<bool> WasErasedAsync(string tenant, SessionTags start);

    /// <summary>Returns one page, oldest first.</summary>
    /// <param name="now">Decides which sessions have expired.</param>
    ValueTask<List<SessionLog>> ListAsync(SessionFilter filter, string? afterId, int count, DateTimeOffset now);

    /// <summary>Returns the id after which sessions may lack their final scores, or null if none does.</summary>
    ValueTask<string?> GetBackfillPlaceAsync();

    /// <summary>Adds final scores to each session's last event, and keeps the place: null once all is done.</summary>
    Task BackfillAsync(IReadOnlyList<(SessionLog Session, FinalScores Final)> results, string? place);
}
