using CatEngine.Instruments.Json;
using CatEngine.Irt;

namespace CatEngine.Instruments;

/// <summary>
/// The little of an instrument that is needed to show a stored result. It can be had from a file that no longer
/// passes the checks.
/// </summary>
/// <param name="Prior">Not a number where the file is damaged.</param>
internal sealed record InstrumentOutline(string Version, string? Title, Direction Direction, Prior Prior, int ItemCount)
{
    public bool IsDamaged => !Prior.IsValid;

    public static InstrumentOutline Of(Instrument instrument) =>
        new(instrument.Version, instrument.Title, instrument.Direction, instrument.Prior, instrument.Items.Count);

    /// <param name="key">The hash that the text was stored under. A text with another hash is not believed.</param>
    public static InstrumentOutline Read(string key, string text)
    {
        var damaged = new InstrumentOutline(key, null, Direction.Unstated, new Prior(double.NaN, double.NaN), 0);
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
                        : Prior.StandardNormal,
                    root["items"].Entries()?.Count ?? 0
                );
        }
        catch (InvalidInputException)
        {
            return damaged;
        }
    }
}
