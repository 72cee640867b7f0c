using CatEngine.Instruments;
using CatEngine.Prediction;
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

    /// <summary>The item to ask next. Null once the test is over.</summary>
    public Item? NextItem { get; }

    /// <summary>Why the test ended. Null until the test is over.</summary>
    public StopReason? StopReason { get; }

    /// <summary>The estimate so far. Null before the first answer, and for a fixed form.</summary>
    public Estimate? Estimate { get; }

    /// <summary>
    /// The full form's sum, as predicted so far. Null before the first answer, and for a fixed form that has no latent
    /// classes.
    /// </summary>
    public PredictedSum? PredictedSum { get; internal init; }

    /// <summary>Whether skipping <see cref="NextItem"/> would leave a fixed form without its score.</summary>
    public bool SkipVoidsScore { get; internal init; }

    /// <summary>Whether the design has an SEM threshold and the estimate meets it, whatever ended the test.</summary>
    public bool SemThresholdMet { get; }

    /// <summary>
    /// The probability that theta is above the cut score. Null if there is no cut score or no estimate.
    /// </summary>
    public double? ProbabilityAboveCut { get; }
}
