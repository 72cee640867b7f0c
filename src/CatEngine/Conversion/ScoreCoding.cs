namespace CatEngine.Conversion;

/// <summary>How scores on a common metric's scales are written.</summary>
internal enum ScoreCoding
{
    /// <summary>As each scale is usually reported.</summary>
    Usual,

    /// <summary>As the metric's own table has them: raw scores from 0, all running the same way.</summary>
    Table,
}
