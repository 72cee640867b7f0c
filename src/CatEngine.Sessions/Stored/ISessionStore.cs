using CatEngine.Sessions.Erasing;

namespace CatEngine.Sessions.Stored;

/// <summary>What sessions need from a database. Each write is atomic, and completes once it is on disk.</summary>
internal interface ISessionStore
{
    /// <summary>Returns false if the tenant has used the request id before, or the instrument is not stored.</summary>
    Task<bool> TryCreateAsync(Session session);

    /// <summary>
    /// Stores the one event by which the sessions differ. Returns false unless the stored session ends with
    /// the same event as <paramref name="before"/>.
    /// </summary>
    Task<bool> TryAppendAsync(Session before, Session after);

    ValueTask<StoredSession?> FindAsync(string tenant, string id);

    ValueTask<StoredSession?> FindByRequestAsync(string tenant, string requestId);

    /// <summary>Returns one page, oldest first.</summary>
    /// <param name="now">Decides which sessions have expired.</param>
    ValueTask<List<StoredSession>> ListAsync(SessionFilter filter, string? afterId, int count, DateTimeOffset now);

    /// <summary>Deletes the sessions and records the erasure, both or neither.</summary>
    Task EraseAsync(string tenant, Erasure erasure, IReadOnlyList<StoredSession> sessions);

    /// <summary>Returns one page, oldest first.</summary>
    ValueTask<List<Erasure>> ListErasuresAsync(string tenant, string? afterId, int count);
}
