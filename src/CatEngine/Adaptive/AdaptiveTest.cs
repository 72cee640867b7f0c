using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>
/// An instrument with a design: a pure function from the answers so far to the next step. Safe to share between
/// threads and respondents.
/// </summary>
public sealed class AdaptiveTest
{
    private string? designText;

    private AdaptiveTest(Instrument instrument, string? preset, Design design)
    {
        var problems = new List<Problem>();
        Instrument = instrument;
        Preset = preset;
        Rules = DesignRules.Resolve(instrument, design, "design", problems);
        InvalidInputException.ThrowIfAny(problems);
    }

    /// <summary>The version whose items are asked.</summary>
    public Instrument Instrument { get; }

    /// <summary>The design in force, with every default filled in.</summary>
    public Design Design => Rules.Design;

    /// <summary>The preset that the design started from, where the instrument has any.</summary>
    internal string? Preset { get; }

    internal DesignRules Rules { get; }

    /// <summary>The design as it is stored.</summary>
    internal string DesignText => designText ??= DesignJson.Write(Design).ToJsonString();

    /// <summary>A test by one of the instrument's presets, or by its default one, overridden field by field.</summary>
    /// <exception cref="InvalidInputException">The preset is unknown, or the design cannot be met.</exception>
    public static AdaptiveTest Create(Instrument instrument, string? preset = null, Design? design = null)
    {
        var presets = instrument.Presets.ByName;
        preset ??= instrument.Presets.Default;
        if (preset is null)
        {
            return new AdaptiveTest(instrument, preset, design ?? new Design());
        }

        return presets.TryGetValue(preset, out var basis)
            ? design is null
                ? instrument.Presets.Tests.GetOrAdd(preset, _ => new AdaptiveTest(instrument, preset, basis))
                : new AdaptiveTest(instrument, preset, design.Over(basis))
            : throw new InvalidInputException("preset", $"{instrument.Id} has no preset {Problem.Quote(preset)}. "
                + (presets.Count == 0 ? "Leave it out." : $"Use one of: {Problem.List(presets.Keys)}."));
    }

    /// <summary>The step after these responses, which may be to any items in any order.</summary>
    /// <exception cref="InvalidInputException">
    /// An item is unknown, repeated or excluded, or a value is out of range.
    /// </exception>
    public TestStep Next(IReadOnlyList<Response> responses)
    {
        var progress = Begin();
        foreach (var answer in Instrument.Check(responses))
        {
            if (Rules.Excluded[answer.Item])
            {
                throw new InvalidInputException(
                    $"responses[{progress.Asked}].itemId",
                    $"the design excludes \"{Instrument.Items[answer.Item].Id}\". Drop the response or the exclusion.");
            }

            progress.Record(answer);
        }

        return progress.Step();
    }

    /// <summary>A test by a whole design that was stored, which owes nothing to the presets.</summary>
    internal static AdaptiveTest Restore(Instrument instrument, string? preset, Design design) =>
        new(instrument, preset, design);

    internal TestProgress Begin() => new(Instrument, Rules);
}
