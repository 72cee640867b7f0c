namespace CatEngine.Conversion;

/// <summary>How scores on a common metric's scales are written.</summary>
internal enum ScoreCoding
{
    /// <summary>Taken to be the usual coding. The user has not said so, and a file is checked for it.</summary>
    Assumed,

    /// <summary>As each scale is usually reported.</summary>
    Usual,

    /// <summary>As the metric's own table has them: raw scores from 0, all running the same way.</summary>
    Table,

    /// <summary>An Oxford score as its original total, 12 (best) to 60 (worst). Other scales as usual.</summary>
    OriginalOxford,
}
