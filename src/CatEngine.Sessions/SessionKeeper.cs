using CatEngine.Adaptive;
using CatEngine.Scoring;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Stored;

namespace CatEngine.Sessions;

/// <summary>Starts and changes sessions durably, with any number of callers and servers at work on each.</summary>
internal sealed class SessionKeeper(
    ISessionStore store,
    SessionReader reader,
    InstrumentCatalog catalog,
    TimeProvider clock
)
{
    /// <summary>Room to answer the largest bank and correct every answer twice.</summary>
    public const int MaxEvents = 25_000;

    private const int MaxAttempts = 20;

    private readonly SessionCache cache = new();

    /// <param name="plan">
    /// Makes the test and its expiry time. If this fails on a retry, the earlier session is still returned, because the
    /// instrument may have changed since.
    /// </param>
    public async ValueTask<Session> StartAsync(
        Caller caller,
        SessionTags tags,
        IReadOnlyList<Response> given,
        Func<DateTimeOffset, ValueTask<(AdaptiveTest, DateTimeOffset)>> plan
    )
    {
        tags.Check();
        Session session;
        try
        {
            var now = clock.Now();
            var (test, expiry) = await plan(now);
            var header = new SessionHeader(
                Guid.CreateVersion7(now).ToString(),
                caller.Tenant,
                test,
                tags,
                expiry.ToMicrosecond()
            );
            session = Session.Start(header, given, caller, now);
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException && tags.RequestId is not null)
        {
            if (
                await reader.FindByRequestAsync(caller.Tenant, tags.RequestId) is { } earlier
                && earlier.Header.Tags.RequestHash == tags.RequestHash
            )
            {
                return earlier;
            }

            throw;
        }

        if (await TryCreateAsync(session))
        {
            SessionMetrics.Stored(session, EventKind.Started);
            cache.Keep(session);
            return session;
        }

        return
            await reader.FindByRequestAsync(caller.Tenant, tags.RequestId!) is { } first
            && first.Header.Tags.RequestHash == tags.RequestHash
            ? first
            : throw new RefusedException(
                Refusal.RequestIdReused,
                "requestId",
                "it has started a different session. Use a new id for each start."
            );
    }

    public async ValueTask<Session> GetAsync(Caller caller, string id)
    {
        if (id.Length == 0)
        {
            throw new InvalidInputException("sessionId", "is missing. Give the id that starting the session returned.");
        }

        return (Guid.TryParseExact(id, "D", out var guid) ? await reader.FindAsync(caller.Tenant, $"{guid}") : null)
            ?? throw new RefusedException(
                Refusal.SessionNotFound,
                "sessionId",
                $"there is no session {Problem.Quote(id)}. Give the id that starting the session returned."
            );
    }

    public ValueTask<Session> RespondAsync(Caller caller, string id, Response response, int? revision) =>
        ChangeAsync(caller, id, (session, now) => session.Respond(response, revision, caller, now));

    public ValueTask<Session> UndoAsync(Caller caller, string id, string itemId, int? revision) =>
        ChangeAsync(caller, id, (session, now) => session.Undo(itemId, revision, caller, now));

    public ValueTask<Session> FinishAsync(Caller caller, string id, int? revision) =>
        ChangeAsync(caller, id, (session, now) => session.Finish(revision, caller, now));

    /// <summary>
    /// A cached session is only ever used to try a write, which the database accepts if nothing has happened since.
    /// Every refusal, and every "already done", rests on a fresh read.
    /// </summary>
    private async ValueTask<Session> ChangeAsync(
        Caller caller,
        string id,
        Func<Session, DateTimeOffset, Session> change
    )
    {
        var cached = cache.Find(caller.Tenant, id);
        for (var attempt = 0; attempt < MaxAttempts; attempt++, cached = null)
        {
            var before = cached ?? await GetAsync(caller, id);
            Session after;
            try
            {
                after = change(before, clock.Now());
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
            else if (after.Revision > MaxEvents && after.Events[^1].Kind != EventKind.Finished)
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

    /// <summary>Returns false if the request id has been used.</summary>
    private async Task<bool> TryCreateAsync(Session session)
    {
        if (await store.TryCreateAsync(session))
        {
            return true;
        }

        if (
            session.Header.Tags.RequestId is { } requestId
            && await store.FindByRequestAsync(session.Header.Tenant, requestId) is not null
        )
        {
            return false;
        }

        // The database has gone back to before this server stored the instrument.
        await catalog.StoreAgainAsync(session.Instrument);
        return await store.TryCreateAsync(session);
    }
}
