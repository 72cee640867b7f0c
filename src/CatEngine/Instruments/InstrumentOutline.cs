using CatEngine.Instruments.Json;
using CatEngine.Irt;

namespace CatEngine.Instruments;

/// <summary>
/// The little of an instrument that is needed to show a stored result. It can be had from a file that no longer
/// passes the checks.
/// </summary>
/// <param name="Prior">Not a number where the file is damaged.</param>
internal sealed record InstrumentOutline(string Version, string? Title, Direction Direction, Prior Prior)
{
    public IReadOnlyList<string> ItemIds { get; init; } = [];

    public IReadOnlyList<string> ScaleIds { get; init; } = [];

    public IReadOnlyList<string> SubscaleIds { get; init; } = [];

    public bool HasTotal { get; init; } = true;

    public bool HasTheta { get; init; }

    public bool PredictsSum { get; init; }

    public bool IsDamaged => !Prior.IsValid;

    public static InstrumentOutline Of(Instrument instrument) =>
        new(instrument.Version, instrument.Title, instrument.Direction, instrument.Prior)
        {
            ItemIds = [.. instrument.Items.Select(item => item.Id)],
            ScaleIds = [.. instrument.Sums.Scales.Select(scale => scale.Id)],
            SubscaleIds = [.. instrument.Sums.Subscales.Select(scale => scale.Id)],
            HasTotal = instrument.Sums.HasTotal,
            HasTheta = !instrument.IsFixedForm,
            PredictsSum = instrument.CanPredictSum,
        };

    /// <param name="key">The hash that the text was stored under. A text with another hash is not believed.</param>
    public static InstrumentOutline Read(string key, string text)
    {
        var damaged = new InstrumentOutline(key, null, Direction.Unstated, new Prior(double.NaN, double.NaN));
        try
        {
            var (root, document) = (JsonField.Parse(text, []), new InstrumentDocument(text));
            return root["formatVersion"].Integer() is null || document.Key != key
                ? damaged
                : new(
                    document.Version,
                    root["title"].Text(),
                    root["direction"].Choice<Direction>() ?? Direction.Unstated,
                    root["prior"].IsPresent
                        ? InstrumentReader.ReadPrior(root["prior"]) ?? damaged.Prior
                        : Prior.StandardNormal
                )
                {
                    ItemIds = IdsOf(root["items"]),
                    ScaleIds = IdsOf(root["scales"]),
                    SubscaleIds = IdsOf(root["subscales"]),
                    HasTotal = InstrumentReader.HasTotal(root),
                    HasTheta = root["parameters"].IsPresent,
                    PredictsSum = root["parameters"].IsPresent || root["sumModel"].IsPresent,
                };
        }
        catch (InvalidInputException)
        {
            return damaged;
        }

        static string[] IdsOf(JsonField list) =>
            [.. (list.Entries() ?? []).Select(one => one["id"].Text()).OfType<string>()];
    }
}
