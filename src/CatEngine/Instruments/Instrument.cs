using CatEngine.Adaptive;
using CatEngine.Instruments.Json;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Instruments;

/// <summary>
/// One immutable version of a questionnaire: an item bank with a model for each item, or a fixed form scored by its
/// raw sum. Safe to share between threads.
/// </summary>
public sealed class Instrument
{
    internal const int MaxItems = 5000;

    private readonly Dictionary<string, Item> itemsById;
    private Crosswalk? crosswalk;

    internal Instrument(IReadOnlyList<Item> items, Prior prior)
    {
        Items = items;
        Prior = prior;
        itemsById = items.ToDictionary(item => item.Id);
        Quadrature = items[0].Model is null ? null : new(new ItemBank([.. items.Select(item => item.Model!)]), prior);
    }

    /// <summary>The name that callers use, the same in every version.</summary>
    public string Id => Header.Id;

    /// <summary>A hash of the content. Spacing and the order of keys in the file do not change it.</summary>
    public string Version => Document.Version;

    /// <summary>The instrument's full name.</summary>
    public string Title => Header.Title;

    /// <summary>Which end of theta and of the raw sum is good.</summary>
    public Direction Direction => Header.Direction;

    /// <summary>In the questionnaire's order.</summary>
    public IReadOnlyList<Item> Items { get; }

    // Not `required`, which would have to be public. InstrumentReader is the only maker, and sets them all.
    internal InstrumentDocument Document { get; init; } = null!;

    internal InstrumentHeader Header { get; init; } = null!;

    internal SumRule Sums { get; init; } = null!;

    internal FileConventions Files { get; init; } = null!;

    internal Presets Presets { get; init; } = null!;

    /// <summary>By language tag, one entry for each item.</summary>
    internal IReadOnlyDictionary<string, IReadOnlyList<ItemWording>> Wording { get; init; } = null!;

    internal Prior Prior { get; }

    /// <summary>Null for a fixed form.</summary>
    internal Quadrature? Quadrature { get; }

    internal bool IsFixedForm => Quadrature is null;

    internal Crosswalk Crosswalk => crosswalk ??= new Crosswalk(this);

    /// <summary>Reads an instrument file's text.</summary>
    /// <exception cref="InvalidInputException">With every problem in it.</exception>
    public static Instrument Parse(string json) => InstrumentReader.Read(json);

    /// <summary>One of the instruments that come with the engine, such as <c>oks</c>.</summary>
    /// <exception cref="InvalidInputException">There is none by that id.</exception>
    public static Instrument BuiltIn(string id) =>
        BuiltInInstruments.Find(id)
        ?? throw new InvalidInputException(
            "",
            $"there is no built-in instrument {Problem.Quote(id)}. Use one of: {Problem.List(BuiltInInstruments.Ids)}."
        );

    /// <summary>Scores any set of answers, in any order.</summary>
    /// <exception cref="InvalidInputException">An item is unknown or repeated, or a value is out of range.</exception>
    public Score Score(IReadOnlyList<Response> responses) => new Scorer(this).Score(this.Check(responses));

    internal Item? FindItem(string? id) => id is null ? null : itemsById.GetValueOrDefault(id);

    internal Estimate EstimateOf(
        (double Mean, double Sd) posterior,
        Prior? ownPrior = null,
        EstimationMethod method = EstimationMethod.Eap
    ) => new(posterior.Mean, posterior.Sd, Prior.Sd, method, ownPrior ?? Prior);
}
