namespace CatEngine.Sessions;

/// <summary>An event, with what the rest of its log says about it.</summary>
/// <param name="IsUndone">Whether it is an answer or a skip that was taken back.</param>
/// <param name="PreviousValue">For a correction, the answer that it replaced. Null where that was a skip.</param>
internal sealed record TrailEntry(SessionEvent Event, bool IsUndone = false, int? PreviousValue = null);
