namespace CatEngine.Scoring;

/// <summary>
/// Everything that an instrument reports for one set of answers. A value that cannot be computed is null or empty.
/// </summary>
public readonly record struct Score
{
    private readonly IReadOnlyList<ScaleScore>? scales;

    internal Score(int answered, Estimate? estimate, double? sumScore, IReadOnlyList<ScaleScore>? scales)
    {
        Answered = answered;
        Estimate = estimate;
        SumScore = sumScore;
        this.scales = scales;
    }

    /// <summary>How many items have an answer.</summary>
    public int Answered { get; }

    /// <summary>The estimate of theta. Null with no answers, and for a fixed form.</summary>
    public Estimate? Estimate { get; }

    /// <summary>The classical sum. Null where more answers are missing than the instrument allows.</summary>
    public double? SumScore { get; }

    /// <summary>The instrument's scales, the main one first. Empty unless every item has an answer.</summary>
    public IReadOnlyList<ScaleScore> Scales => scales ?? [];
}
