using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions.Catalog;

namespace CatEngine.Sessions;

/// <summary>Starts and changes sessions durably, with any number of callers and servers at work on each.</summary>
internal sealed class SessionKeeper(ISessionStore store, InstrumentCatalog catalog, TimeProvider clock)
{
    /// <summary>Room to answer the largest bank and correct every answer twice.</summary>
    public const int MaxEvents = 25_000;

    private const int MaxAttempts = 20;

    private readonly SessionCache cache = new();

    /// <param name="plan">
    /// Makes the test, its wording and its expiry time. If this fails on a retry, the earlier session is still
    /// returned, because the instrument may have changed since.
    /// </param>
    public async ValueTask<SessionLog> StartAsync(
        Caller caller,
        SessionTags tags,
        IReadOnlyList<Response> given,
        Func<DateTimeOffset, ValueTask<(AdaptiveTest, Translation?, DateTimeOffset)>> plan
    )
    {
        tags.Check();
        try
        {
            var now = clock.Now();
            var (test, wording, expiry) = await plan(now);
            var id = $"{Guid.CreateVersion7(now)}";
            var header = new SessionHeader(
                id,
                caller.Tenant,
                TestSetup.Of(test, wording),
                tags,
                expiry.ToMicrosecond()
            );
            return await CreateAsync(Session.Start(header, test, given, caller, now), test.Instrument, wording);
        }
        catch (Exception error) when (IsFaultOfPlan(error) && tags.RequestId is not null)
        {
            if (await FindEarlierStartAsync(caller.Tenant, tags) is { } earlier && IsRetryOf(earlier, tags))
            {
                return earlier;
            }

            throw;
        }
    }

    public async ValueTask<SessionLog> GetAsync(Caller caller, string id)
    {
        if (id.Length == 0)
        {
            throw new InvalidInputException("sessionId", "is missing. Give the id that starting the session returned.");
        }

        return (Guid.TryParseExact(id, "D", out var guid) ? await store.FindAsync(caller.Tenant, $"{guid}") : null)
            ?? throw new RefusedException(
                Refusal.SessionNotFound,
                "sessionId",
                $"there is no session {Problem.Quote(id)}. Give the id that starting the session returned."
            );
    }

    public ValueTask<SessionLog> RespondAsync(Caller caller, string id, Response response, int? revision) =>
        ChangeAsync(caller, id, session => session.Respond(response, revision));

    public ValueTask<SessionLog> UndoAsync(Caller caller, string id, string itemId, int? revision) =>
        ChangeAsync(caller, id, session => session.Undo(itemId, revision));

    public ValueTask<SessionLog> FinishAsync(Caller caller, string id, int? revision) =>
        ChangeAsync(caller, id, session => session.Finish(revision));

    /// <summary>
    /// A cached session is only ever used to try a write, which the database accepts if nothing has happened since.
    /// Every refusal, and every "already done", rests on a fresh read.
    /// </summary>
    private async ValueTask<SessionLog> ChangeAsync(Caller caller, string id, Func<Session, SessionLog> change)
    {
        var cached = cache.Find(caller.Tenant, id);
        for (var attempt = 0; attempt < MaxAttempts; attempt++, cached = null)
        {
            var before = cached ?? await GetAsync(caller, id);
            var test = await catalog.Documents.GetTestAsync(before.Header.Setup);
            SessionLog after;
            try
            {
                after = change(new Session(before, test, caller, clock.Now()));
            }
            catch (Exception error) when (error is RefusedException or InvalidInputException && cached is not null)
            {
                continue;
            }

            if (after == before)
            {
                if (cached is null)
                {
                    return before;
                }
            }
            else if (after.Revision > MaxEvents && !after.IsClosed)
            {
                throw new RefusedException(
                    Refusal.LimitReached,
                    "sessionId",
                    $"the session has had {MaxEvents} changes. It can only be finished."
                );
            }
            else if (await store.TryAppendAsync(before, after))
            {
                SessionMetrics.Stored(after, after.Events[^1].Kind);
                cache.Keep(after);
                return after;
            }
        }

        throw new RefusedException(
            Refusal.StaleRevision,
            "sessionId",
            "others keep changing the session. Get it again."
        );
    }

    private static bool IsFaultOfPlan(Exception error) =>
        error is RefusedException refused
            ? refused.Refusal is Refusal.InstrumentNotFound or Refusal.StoredDocumentInvalid
            : error is InvalidInputException;

    private static bool IsRetryOf(SessionLog earlier, SessionTags start) =>
        earlier.Header.Tags.RequestHash == start.RequestHash;

    /// <summary>Returns the session, or the one that the same request started before.</summary>
    private async Task<SessionLog> CreateAsync(SessionLog session, Instrument instrument, Translation? wording)
    {
        var (_, tenant, _, tags, _) = session.Header;
        await (wording is null ? default : catalog.Documents.SaveAsync(wording.Document));
        for (var attempt = 0; !await store.TryCreateAsync(session); attempt++)
        {
            if (await FindEarlierStartAsync(tenant, tags) is { } earlier)
            {
                return IsRetryOf(earlier, tags)
                    ? earlier
                    : throw new RefusedException(
                        Refusal.RequestIdReused,
                        "requestId",
                        "it has started a different session. Use a new id for each start."
                    );
            }

            if (attempt == MaxAttempts)
            {
                throw new RefusedException(Refusal.DatabaseUnavailable, "", "The session was not stored. Try again.");
            }

            // The database has gone back to before this server stored the documents.
            await catalog.StoreAgainAsync(instrument.Document);
            await (wording is null ? Task.CompletedTask : catalog.StoreAgainAsync(wording.Document));
        }

        SessionMetrics.Stored(session, EventKind.Started);
        cache.Keep(session);
        return session;
    }

    /// <summary>Returns the session that has this request id, if there is one.</summary>
    /// <exception cref="RefusedException">The same request started a session that has been erased.</exception>
    private async ValueTask<SessionLog?> FindEarlierStartAsync(string tenant, SessionTags start)
    {
        // In this order, so that an erasure between the two reads is seen.
        var earlier = start.RequestId is { } requestId ? await store.FindByRequestAsync(tenant, requestId) : null;
        return (earlier is null || !IsRetryOf(earlier, start)) && await store.WasErasedAsync(tenant, start)
            ? throw new RefusedException(
                Refusal.SessionErased,
                "requestId",
                "this request started a session that has since been erased, so it is not started again."
            )
            : earlier;
    }
}
