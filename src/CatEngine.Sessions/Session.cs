using System.Collections.Immutable;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Sessions;

/// <summary>
/// A session's log and the state that follows from it. Immutable: a change returns a session with one more event. If
/// the change has already been made it returns this same session, so every change is safe to retry.
/// </summary>
internal sealed class Session
{
    private readonly List<Response> responses;
    private readonly DateTimeOffset now;

    /// <param name="now">
    /// The current time, which decides whether the session has expired. No event records expiry.
    /// </param>
    public Session(SessionHeader header, ImmutableArray<SessionEvent> events, DateTimeOffset now)
    {
        this.now = now;
        Header = header;
        Events = events;
        responses = new List<Response>(events.Length);
        foreach (var entry in events)
        {
            if (entry.Kind is EventKind.Answered or EventKind.Skipped)
            {
                responses.Add(new Response(entry.ItemId!, entry.Value));
            }
            else if (entry.Kind is EventKind.Undone)
            {
                responses.RemoveAt(responses.Count - 1);
            }
        }
    }

    public SessionHeader Header { get; }

    public ImmutableArray<SessionEvent> Events { get; }

    /// <summary>The answers and skips that have not been undone.</summary>
    public IReadOnlyList<Response> Responses => responses;

    public string Id => Header.Id;

    public Instrument Instrument => Header.Test.Instrument;

    public int Revision => Events.Length;

    public SessionState State =>
        Events[^1].Outcome.StopReason is not null ? SessionState.Finished
        : now >= Header.ExpiresAt ? SessionState.Expired
        : SessionState.InProgress;

    public TestStep Step =>
        State == SessionState.Expired ? Events[^1].Outcome.EndedBy(StopReason.Expired) : Events[^1].Outcome;

    public bool IsFinished => State == SessionState.Finished;

    /// <summary>Whether the caller has finished the session. A closed session cannot change.</summary>
    private bool IsClosed => Events[^1].Kind == EventKind.Finished;

    public static Session Start(SessionHeader header, IReadOnlyList<Response> given, Caller caller, DateTimeOffset now)
    {
        // The caller is told only the last step, so the events before it carry no outcome.
        var step = header.Test.Next(given);
        var events = ImmutableArray.CreateBuilder<SessionEvent>(given.Count + 1);
        events.Add(new(1, EventKind.Started, null, null, default, caller.Name, now));
        foreach (var response in given)
        {
            events.Add(
                new(events.Count + 1, KindOf(response), response.ItemId, response.Value, default, caller.Name, now)
            );
        }

        events[^1] = events[^1] with { Outcome = step };
        return new Session(header, events.MoveToImmutable(), now);
    }

    public Session Respond(Response response, int? revision, Caller caller, DateTimeOffset now)
    {
        if (Instrument.TryCheck(response, out _) is { } problem)
        {
            throw new InvalidInputException([problem]);
        }

        // The instrument's own string, so that a cached session does not keep every request's copy alive.
        response = response with { ItemId = Instrument.FindItem(response.ItemId)!.Id };
        if (responses.FindIndex(earlier => earlier.ItemId == response.ItemId) is >= 0 and var index)
        {
            return responses[index] == response
                ? this
                : throw new RefusedException(
                    Refusal.AlreadyAnswered,
                    "itemId",
                    $"\"{response.ItemId}\" already has a different response, which stands. "
                        + "To change it, undo it first."
                );
        }

        RequireRevision(revision);
        RequireNotExpired(now);
        if (Step.NextItem is not { } pending)
        {
            throw Finished("It takes no more answers.");
        }

        return pending.Id == response.ItemId
            ? With(KindOf(response), response, Header.Test.Next((Response[])[.. responses, response]), caller, now)
            : throw new RefusedException(
                Refusal.ItemNotPending,
                "itemId",
                $"\"{response.ItemId}\" is not pending. Answer \"{pending.Id}\"."
            );
    }

    public Session Undo(string itemId, int? revision, Caller caller, DateTimeOffset now)
    {
        if (Instrument.FindItem(itemId) is null)
        {
            throw new InvalidInputException("itemId", Instrument.NoSuchItem(itemId));
        }

        if (Events.LastOrDefault(entry => entry.ItemId == itemId)?.Kind == EventKind.Undone)
        {
            return this;
        }

        RequireRevision(revision);
        RequireNotExpired(now);
        if (IsClosed)
        {
            throw Finished("It was closed, so its answers cannot change.");
        }

        if (Responses is not [.., var last] || last.ItemId != itemId)
        {
            throw new RefusedException(
                Refusal.NotLastResponse,
                "itemId",
                Responses.Count == 0
                    ? "there is no response to take back."
                    : $"only the last response can be taken back, which is to \"{Responses[^1].ItemId}\"."
            );
        }

        return With(EventKind.Undone, last, Header.Test.Next([.. Responses.SkipLast(1)]), caller, now);
    }

    public Session Finish(int? revision, Caller caller, DateTimeOffset now)
    {
        if (IsClosed)
        {
            return this;
        }

        RequireRevision(revision);
        RequireNotExpired(now);
        return With(EventKind.Finished, null, Step.EndedBy(Step.StopReason ?? StopReason.FinishedEarly), caller, now);
    }

    /// <summary>The sequence numbers of the answers and skips that were taken back.</summary>
    public HashSet<int> UndoneEvents()
    {
        var lastSequenceByItem = new Dictionary<string, int>();
        var undone = new HashSet<int>();
        foreach (var entry in Events.Where(entry => entry.ItemId is not null))
        {
            if (entry.Kind == EventKind.Undone)
            {
                undone.Add(lastSequenceByItem[entry.ItemId!]);
            }

            lastSequenceByItem[entry.ItemId!] = entry.Sequence;
        }

        return undone;
    }

    private static EventKind KindOf(Response response) =>
        response.Value is null ? EventKind.Skipped : EventKind.Answered;

    private static RefusedException Finished(string consequence) =>
        new(Refusal.SessionFinished, "sessionId", $"the session is finished. {consequence} Start a new one.");

    private Session With(EventKind kind, Response? response, TestStep outcome, Caller caller, DateTimeOffset now) =>
        new(
            Header,
            Events.Add(new(Revision + 1, kind, response?.ItemId, response?.Value, outcome, caller.Name, now)),
            now
        );

    private void RequireNotExpired(DateTimeOffset time)
    {
        if (time >= Header.ExpiresAt)
        {
            throw new RefusedException(
                Refusal.SessionExpired,
                "sessionId",
                "the session has expired. Its answers are kept, and can start a new one."
            );
        }
    }

    private void RequireRevision(int? seen)
    {
        if (seen is not null && seen != Revision)
        {
            throw new RefusedException(
                Refusal.StaleRevision,
                "revision",
                $"the session is at revision {Revision}, not {seen}. Get it again."
            );
        }
    }
}
