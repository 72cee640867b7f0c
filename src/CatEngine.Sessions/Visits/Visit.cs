namespace CatEngine.Sessions.Visits;

/// <summary>A visit with its sessions, in their order.</summary>
internal sealed record Visit(VisitLog Log, IReadOnlyList<SessionLog> Sessions);
