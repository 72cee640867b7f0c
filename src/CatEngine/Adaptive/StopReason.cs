namespace CatEngine.Adaptive;

/// <summary>Why a test ended.</summary>
public enum StopReason
{
    /// <summary>The score is as precise as the design asks.</summary>
    SemThreshold,

    /// <summary>Every item has been answered, skipped or excluded.</summary>
    NoItemsLeft,

    /// <summary>The design's greatest length was reached.</summary>
    MaxItems,

    /// <summary>The caller ended a session before any rule did.</summary>
    FinishedEarly,

    /// <summary>A session's time ran out before any rule ended it.</summary>
    Expired,
}
