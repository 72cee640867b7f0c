namespace CatEngine.Sessions.Visits;

/// <summary>One entry in a visit's log.</summary>
/// <param name="Sequence">The event's number, from 1. The last event's number is the visit's revision.</param>
internal sealed record VisitEvent(int Sequence, VisitEventKind Kind, string Caller, DateTimeOffset Time);
