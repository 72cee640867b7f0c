using CatEngine.Instruments;

namespace CatEngine.Conversion;

/// <summary>A score that was converted from one scale of a common metric to another.</summary>
public readonly record struct ConvertedScore
{
    internal ConvertedScore(
        double score,
        Direction direction,
        double referenceMetric,
        double logit,
        bool clamped,
        double? roundedTo
    )
    {
        Score = score;
        Direction = direction;
        ReferenceMetric = referenceMetric;
        Logit = logit;
        Clamped = clamped;
        RoundedTo = roundedTo;
    }

    /// <summary>The score on the target scale.</summary>
    public double Score { get; }

    /// <summary>Which end of the target scale is good.</summary>
    public Direction Direction { get; }

    /// <summary>Whether the input lies beyond the target's range, so that the result is only its nearest end.</summary>
    public bool Clamped { get; }

    /// <summary>
    /// The nearest score that the source scale can take, if the input was rounded to it. Otherwise null.
    /// </summary>
    public double? RoundedTo { get; }

    /// <summary>The input's place on the common metric.</summary>
    public double ReferenceMetric { get; }

    internal double Logit { get; }
}
