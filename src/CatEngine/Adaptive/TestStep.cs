using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>Where a test stands: the estimate so far, and either the next item or the reason to stop.</summary>
public readonly record struct TestStep
{
    internal TestStep(
        Item? nextItem,
        StopReason? stopReason,
        Estimate? estimate,
        bool semThresholdMet,
        double? probabilityAboveCut
    )
    {
        ProbabilityAboveCut = probabilityAboveCut;
        NextItem = nextItem;
        StopReason = stopReason;
        Estimate = estimate;
        SemThresholdMet = semThresholdMet;
    }

    /// <summary>Null once the test is over.</summary>
    public Item? NextItem { get; }

    /// <summary>Null until the test is over.</summary>
    public StopReason? StopReason { get; }

    /// <summary>Null before the first answer, and for a fixed form.</summary>
    public Estimate? Estimate { get; }

    /// <summary>Whether the design has an SEM threshold and the estimate meets it, whatever ended the test.</summary>
    public bool SemThresholdMet { get; }

    /// <summary>That theta lies above the design's cut score, where it has one and there is an estimate.</summary>
    public double? ProbabilityAboveCut { get; }

    /// <summary>With the same estimate, where something outside the design ends the test.</summary>
    internal TestStep EndedBy(StopReason reason) => new(null, reason, Estimate, SemThresholdMet, ProbabilityAboveCut);
}
