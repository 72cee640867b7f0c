using System.Collections.Immutable;
using CatEngine.Scoring;

namespace CatEngine.Sessions;

/// <summary>A session as it is stored: a header and its events. Immutable, and needs no instrument.</summary>
internal sealed class SessionLog
{
    private readonly List<Response> responses;

    public SessionLog(SessionHeader header, ImmutableArray<SessionEvent> events)
    {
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

    public int Revision => Events.Length;

    public Outcome Outcome => Events[^1].Outcome;

    public bool IsFinished => Outcome.StopReason is not null;

    /// <summary>Whether the caller has finished the session. A closed session cannot change.</summary>
    public bool IsClosed => Events[^1].Kind == EventKind.Finished;

    /// <summary>No event records expiry, so the state depends on the time.</summary>
    public SessionState StateAt(DateTimeOffset now) =>
        IsFinished ? SessionState.Finished
        : now >= Header.ExpiresAt ? SessionState.Expired
        : SessionState.InProgress;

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
}
