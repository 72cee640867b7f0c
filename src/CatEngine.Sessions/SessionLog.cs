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
            else if (entry.Kind is EventKind.Corrected)
            {
                responses[responses.FindIndex(one => one.ItemId == entry.ItemId)] = new(entry.ItemId!, entry.Value);
            }
        }
    }

    public SessionHeader Header { get; }

    public ImmutableArray<SessionEvent> Events { get; }

    /// <summary>The answers and skips that have not been undone.</summary>
    public IReadOnlyList<Response> Responses => responses;

    public string Id => Header.Id;

    public int Revision => Events.Length;

    public int Answered => responses.Count(response => response.Value is not null);

    public Outcome Outcome => Events[^1].Outcome;

    public bool IsFinished => Outcome.StopReason is not null;

    /// <summary>
    /// Whether a caller has finished or corrected the session, after which only corrections change it.
    /// </summary>
    public bool IsClosed => Events[^1].Kind is EventKind.Finished or EventKind.Corrected;

    /// <summary>No event records expiry, so the state depends on the time.</summary>
    public SessionState StateAt(DateTimeOffset now) =>
        IsFinished ? SessionState.Finished
        : now >= Header.ExpiresAt ? SessionState.Expired
        : SessionState.InProgress;

    /// <summary>Returns null for an item that was skipped or not asked.</summary>
    public int? ValueOf(string itemId) => responses.Find(response => response.ItemId == itemId).Value;

    public List<TrailEntry> Trail()
    {
        var trail = new List<TrailEntry>(Events.Length);
        var lastByItem = new Dictionary<string, int>();
        foreach (var entry in Events)
        {
            if (entry.Kind == EventKind.Undone)
            {
                var undone = lastByItem[entry.ItemId!];
                trail[undone] = trail[undone] with { IsUndone = true };
            }

            var previous = entry.Kind == EventKind.Corrected ? Events[lastByItem[entry.ItemId!]].Value : null;
            if (entry.ItemId is not null)
            {
                lastByItem[entry.ItemId] = trail.Count;
            }

            trail.Add(new(entry, PreviousValue: previous));
        }

        return trail;
    }
}
