namespace CatEngine.Adaptive;

/// <summary>How a test chooses items and when it stops. A field left null keeps the preset's value.</summary>
public sealed record Design
{
    /// <summary>Stop once the SEM is at or below this. 0 turns the rule off.</summary>
    public double? SemThreshold { get; init; }

    /// <summary>The fewest answers before a precise score may stop the test. Skips do not count.</summary>
    public int? MinItems { get; init; }

    /// <summary>The most items to ask. Skips count.</summary>
    public int? MaxItems { get; init; }

    /// <summary>The ids of items never to ask.</summary>
    public IReadOnlyList<string>? ExcludedItems { get; init; }

    /// <summary>How the next item is chosen.</summary>
    public Selection? Selection { get; init; }

    internal Design Over(Design preset) => new()
    {
        SemThreshold = SemThreshold ?? preset.SemThreshold,
        MinItems = MinItems ?? preset.MinItems,
        MaxItems = MaxItems ?? preset.MaxItems,
        ExcludedItems = ExcludedItems ?? preset.ExcludedItems,
        Selection = Selection ?? preset.Selection,
    };
}
