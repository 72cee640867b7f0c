using System.Collections.Immutable;
using CatEngine.Conversion;
using CatEngine.Instruments.Json;

namespace CatEngine.Instruments;

/// <summary>The instruments and metrics on offer, one version of each. Immutable.</summary>
internal sealed record Library(ImmutableList<Instrument> Instruments, ImmutableList<CommonMetric> Metrics)
{
    public static Library BuiltIn => new([.. BuiltInInstruments.All], [CommonMetric.Knee]);

    /// <summary>
    /// An <see cref="Instrument"/>, a <see cref="WordingFile"/> or a <see cref="CommonMetric"/>, by content.
    /// </summary>
    public static object Parse(string json)
    {
        var root = JsonField.Parse(json, []);
        return root["wordingFor"].IsPresent ? WordingFile.Parse(json)
            : root["linkedScales"].IsPresent ? CommonMetric.Parse(json)
            : Instrument.Parse(json);
    }

    public static bool IsBuiltIn(string instrumentId) =>
        BuiltInInstruments.Ids.Contains(instrumentId, StringComparer.OrdinalIgnoreCase);

    public Instrument? Find(string id) => Instruments.Find(instrument => instrument.Id == id);

    public string Choices() => $"Use one of: {Problem.List(Instruments.Select(instrument => instrument.Id))}.";

    /// <summary>With what <see cref="Parse"/> gave, in the place of any earlier version.</summary>
    /// <exception cref="InvalidInputException">It takes a built-in name, or is wording that does not fit.</exception>
    public Library With(object definition) =>
        definition switch
        {
            Instrument instrument when !IsBuiltIn(instrument.Id) => Replacing(instrument),
            WordingFile wording => Replacing(
                wording.ApplyTo(
                    Find(wording.InstrumentId)
                        ?? throw new InvalidInputException(
                            "wordingFor",
                            $"there is no instrument \"{wording.InstrumentId}\". {Choices()}"
                        )
                )
            ),
            CommonMetric metric when metric.Id != CommonMetric.Knee.Id => this with
            {
                Metrics = Metrics.RemoveAll(other => other.Id == metric.Id).Add(metric),
            },

            // Callers trust a built-in name to mean the published figures.
            _ => throw new InvalidInputException(
                "id",
                "that name is built in, and cannot be replaced. Choose another, or use a wording file to add wording."
            ),
        };

    private Library Replacing(Instrument instrument) =>
        this with
        {
            Instruments = Find(instrument.Id) is { } earlier
                ? Instruments.Replace(earlier, instrument)
                : Instruments.Add(instrument),
        };
}
