namespace CatEngine.Sessions.Starting;

/// <summary>What a start needs from a database, for a session or for a visit.</summary>
internal interface IStartStore<T>
    where T : class
{
    /// <summary>
    /// Returns false if the tenant has used the request id before, what the same request started was erased, or a
    /// document is not stored.
    /// </summary>
    Task<bool> TryCreateAsync(T started);

    /// <summary>Returns what has this request id, with the hash of the request that started it.</summary>
    ValueTask<(T Started, string? RequestHash)?> FindByRequestAsync(string tenant, string requestId);

    /// <summary>Whether what this very request started has been erased.</summary>
    ValueTask<bool> WasErasedAsync(string tenant, string requestHash);
}
