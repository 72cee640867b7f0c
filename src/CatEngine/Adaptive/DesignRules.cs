using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>A design that has been checked against its instrument, with every default filled in.</summary>
internal sealed class DesignRules
{
    private readonly double semThreshold;
    private readonly int minItems;
    private readonly int maxItems;

    private DesignRules(Instrument instrument, Design design, bool[] excluded)
    {
        Excluded = excluded;
        AvailableCount = excluded.Count(isExcluded => !isExcluded);
        semThreshold = design.SemThreshold ?? 0;
        minItems = design.MinItems ?? 1;
        maxItems = design.MaxItems ?? Math.Max(1, AvailableCount);
        Selection = design.Selection ?? (instrument.IsFixedForm ? Selection.FixedOrder : Selection.FisherInformation);
        Design = new Design
        {
            SemThreshold = semThreshold,
            MinItems = minItems,
            MaxItems = maxItems,
            ExcludedItems = [.. instrument.Items.Where(item => excluded[item.Index]).Select(item => item.Id)],
            Selection = Selection,
        };
    }

    public Design Design { get; }

    public Selection Selection { get; }

    /// <summary>By the item's position.</summary>
    public bool[] Excluded { get; }

    public int AvailableCount { get; }

    /// <summary>Adds to the problems, under the given path, every reason why the design cannot be met.</summary>
    public static DesignRules Resolve(Instrument instrument, Design design, string path, List<Problem> problems)
    {
        var excluded = instrument.Mark(design.ExcludedItems ?? [], $"{path}.excludedItems", problems);
        var rules = new DesignRules(instrument, design, excluded);
        problems.AddRange(
            rules.Faults(instrument, design).Select(fault => new Problem($"{path}.{fault.Field}", fault.Message)));
        return rules;
    }

    public bool MeetsThreshold(Estimate? estimate) => estimate?.Sem <= semThreshold;

    /// <summary>The stop rules, in their order.</summary>
    public StopReason? StopReasonFor(TestProgress progress, Estimate? estimate)
    {
        // First, so that a last item which also meets the threshold is reported as meeting it.
        if (progress.Answered >= minItems && MeetsThreshold(estimate))
        {
            return StopReason.SemThreshold;
        }

        if (progress.Asked >= AvailableCount)
        {
            return StopReason.NoItemsLeft;
        }

        return progress.Asked >= maxItems ? StopReason.MaxItems : null;
    }

    private IEnumerable<(string Field, string Message)> Faults(Instrument instrument, Design design)
    {
        if (!double.IsFinite(semThreshold) || semThreshold < 0)
        {
            yield return ("semThreshold", "must be a number above 0, such as 0.32, or 0 for no threshold.");
        }

        if (!Enum.IsDefined(Selection))
        {
            yield return ("selection", "is not a known way to select items.");
        }

        if (maxItems < 1)
        {
            yield return ("maxItems", "must be at least 1.");
        }

        if (AvailableCount == 0)
        {
            yield return ("excludedItems", "every item is excluded. Leave at least one.");
        }
        else if (minItems < 0)
        {
            yield return ("minItems", "cannot be negative.");
        }
        else if (design.MaxItems >= 1 && minItems > maxItems)
        {
            yield return ("minItems", $"{minItems} is above maxItems, {maxItems}. Lower it, or raise maxItems.");
        }
        else if (minItems > AvailableCount)
        {
            yield return ("minItems", $"{minItems} is more than the {AvailableCount} items that can be asked. Lower it.");
        }

        if (instrument.IsFixedForm && FixedFormFault(instrument) is { } field)
        {
            yield return (field, $"{instrument.Id} is a fixed form, which asks every item in order. Leave this out.");
        }
    }

    private string? FixedFormFault(Instrument instrument) =>
        Selection != Selection.FixedOrder ? "selection"
        : semThreshold > 0 ? "semThreshold"
        : AvailableCount < instrument.Items.Count ? "excludedItems"
        : maxItems < instrument.Items.Count ? "maxItems"
        : null;
}
