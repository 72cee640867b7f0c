namespace CatEngine.Analysis.Shortening;

/// <summary>How to shorten a scale. The defaults are those of Lyman et al. (2016).</summary>
internal sealed record ShorteningPlan
{
    public double MaxMissing { get; init; } = 0.2;

    /// <summary>The lowest mean answer, on a scale of 0 to 4.</summary>
    public double MinMean { get; init; } = 1.8;

    public int BootstrapSamples { get; init; } = 500;

    public double ValidationShare { get; init; } = 0.5;

    /// <summary>If more items than this fit, the worst of them are removed too.</summary>
    public int MaxItems { get; init; } = int.MaxValue;

    /// <summary>The positions of the items that stay whatever their fit.</summary>
    public IReadOnlyList<int> Pinned { get; init; } = [];

    public ulong Seed { get; init; }
}
