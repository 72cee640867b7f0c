using CatEngine.Adaptive;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Stored;

namespace CatEngine.Sessions;

/// <summary>Reads stored sessions, and joins each to the instrument version and design that it started with.</summary>
internal sealed class SessionReader(ISessionStore store, InstrumentCatalog catalog, TimeProvider clock)
{
    public async ValueTask<Session?> FindAsync(string tenant, string id) =>
        await store.FindAsync(tenant, id) is { } stored ? Restore(stored, await TestOf(stored)) : null;

    public async ValueTask<Session?> FindByRequestAsync(string tenant, string requestId) =>
        await store.FindByRequestAsync(tenant, requestId) is { } stored ? Restore(stored, await TestOf(stored)) : null;

    /// <summary>Returns one page, oldest first.</summary>
    /// <exception cref="InvalidInputException">A condition of the filter is not well formed.</exception>
    public async ValueTask<List<Session>> ListAsync(SessionFilter filter, string? afterId, int count)
    {
        filter.Check();

        // Most sessions of a page share a design, which is then parsed and checked once.
        var tests = new Dictionary<(string, string?, string), AdaptiveTest>();
        var sessions = new List<Session>();
        foreach (var stored in await store.ListAsync(filter, afterId, count, clock.Now()))
        {
            var key = (stored.InstrumentVersion, stored.Preset, stored.Design);
            if (!tests.TryGetValue(key, out var test))
            {
                tests[key] = test = await TestOf(stored);
            }

            sessions.Add(Restore(stored, test));
        }

        return sessions;
    }

    private async ValueTask<AdaptiveTest> TestOf(StoredSession stored) =>
        AdaptiveTest.Restore(
            await catalog.GetVersionAsync(stored.InstrumentVersion),
            stored.Preset,
            DesignJson.Parse(stored.Design)
        );

    private Session Restore(StoredSession stored, AdaptiveTest test) =>
        new(
            new SessionHeader(stored.Id, stored.Tenant, test, stored.Tags, stored.ExpiresAt),
            [.. stored.Events.Select(entry => entry.ToEvent(test))],
            clock.Now()
        );
}
