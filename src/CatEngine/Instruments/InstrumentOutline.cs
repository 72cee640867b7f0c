using CatEngine.Instruments.Json;
using CatEngine.Irt;

namespace CatEngine.Instruments;

/// <summary>
/// The little of an instrument that is needed to show a stored result. It can be had from a file that no longer
/// passes the checks.
/// </summary>
/// <param name="Prior">Not a number where the file is too damaged to give it.</param>
internal sealed record InstrumentOutline(string Version, string? Title, Direction Direction, Prior Prior, int ItemCount)
{
    public static InstrumentOutline Of(Instrument instrument) =>
        new(instrument.Version, instrument.Title, instrument.Direction, instrument.Prior, instrument.Items.Count);

    /// <param name="key">The hash that the text was stored under.</param>
    public static InstrumentOutline Read(string key, string text)
    {
        var unknown = new Prior(double.NaN, double.NaN);
        try
        {
            var root = JsonField.Parse(text, []);
            return new(
                root["formatVersion"].Integer() > 1 ? new InstrumentDocument(text).Version : key,
                root["title"].Text(),
                root["direction"].Choice<Direction>() ?? Direction.Unstated,
                root["prior"].IsPresent ? InstrumentReader.ReadPrior(root["prior"]) ?? unknown : Prior.StandardNormal,
                root["items"].Entries()?.Count ?? 0
            );
        }
        catch (InvalidInputException)
        {
            return new(key, null, Direction.Unstated, unknown, 0);
        }
    }
}
