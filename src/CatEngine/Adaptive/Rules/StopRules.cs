using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Adaptive.Rules;

/// <summary>When a test ends, and why.</summary>
internal sealed class StopRules
{
    private readonly double minVarianceReduction;
    private readonly double? certainty;

    public StopRules(Design design, ItemPool pool, DesignCheck check)
    {
        SemThreshold = check.Threshold(design.SemThreshold, "semThreshold");
        minVarianceReduction = check.Threshold(design.MinVarianceReduction, "minVarianceReduction");
        MinSemChange = check.Threshold(design.MinSemChange, "minSemChange");
        StopsOnHealthiest = design.StopOnHealthiestFirstAnswer ?? false;
        certainty = design.Classification?.Probability;
        MinItems = design.MinItems ?? 1;
        MaxItems = design.MaxItems ?? Math.Max(1, pool.Count);

        check.Require(
            certainty is null or (> 0.5 and < 1),
            "classification.probability",
            "must be above 0.5 and below 1, such as 0.95."
        );
        check.Require(
            design.Classification?.CutScore is null or (>= -20 and <= 20),
            "classification.cutScore",
            "must be a theta, within ±20."
        );
        check.Require(
            !StopsOnHealthiest || check.Instrument.Direction != Direction.Unstated,
            "stopOnHealthiestFirstAnswer",
            $"{check.Instrument.Id} does not say which end is healthy. Give it a direction."
        );
        _ =
            check.Require(MaxItems >= 1, "maxItems", "must be at least 1.")
            && check.Require(MinItems >= 0, "minItems", "cannot be negative.")
            && check.Require(
                design.MaxItems is null || MinItems <= MaxItems,
                "minItems",
                $"{MinItems} is above maxItems, {MaxItems}. Lower it, or raise maxItems."
            )
            && check.Require(
                pool.Count == 0 || MinItems <= pool.Clans.Count,
                "minItems",
                $"{MinItems} is more than the {pool.Clans.Count} items that can surely be asked. Lower it."
            );
    }

    public double SemThreshold { get; }

    public double MinSemChange { get; }

    public bool StopsOnHealthiest { get; }

    public int MinItems { get; }

    public int MaxItems { get; }

    public bool MeetsThreshold(Estimate? estimate) => estimate?.Sem <= SemThreshold;

    /// <summary>The rules in their order. The first that holds is the reason.</summary>
    public StopReason? ReasonFor(TestProgress progress, Estimate? estimate, double? probabilityAboveCut)
    {
        var mayStop = estimate is not null && progress.Answered >= MinItems && !progress.LacksContent;

        // First, so that a last item which also meets the threshold is reported as meeting it.
        return mayStop && MeetsThreshold(estimate) ? StopReason.SemThreshold
            : !progress.HasItemsLeft ? StopReason.NoItemsLeft
            : progress.Asked >= MaxItems ? StopReason.MaxItems
            // A screen that waited for the minimum length could never fire.
            : StopsOnHealthiest && progress.IsAtHealthiestFirstAnswer ? StopReason.HealthiestFirstAnswer
            : !mayStop ? null
            : probabilityAboveCut >= certainty || 1 - probabilityAboveCut >= certainty ? StopReason.Classified
            : minVarianceReduction > 0 && progress.BestVarianceReduction() < minVarianceReduction
                ? StopReason.VarianceReduction
            : Math.Abs(progress.SemBeforeLastAnswer - estimate!.Value.Sem) < MinSemChange ? StopReason.SemChange
            : null;
    }
}
