using System.Text.Json.Nodes;
using CatEngine.Instruments.Json;

namespace CatEngine.Instruments;

/// <summary>A licensee's wording for an instrument that is defined elsewhere, in one language or several.</summary>
internal sealed class WordingFile
{
    private WordingFile(string instrumentId, string text)
    {
        InstrumentId = instrumentId;
        Document = new InstrumentDocument(text);
    }

    public string InstrumentId { get; }

    public InstrumentDocument Document { get; }

    private JsonObject Languages => JsonNode.Parse(Document.Text)!["wording"]!.AsObject();

    /// <summary>Reads a wording file. Its items are checked later, when it is applied to an instrument.</summary>
    public static WordingFile Parse(string json)
    {
        var problems = new List<Problem>();
        var root = InstrumentReader.ReadRoot(json, problems);
        root.IsObjectOf("$schema", "formatVersion", "wordingFor", "wording");
        var id = root["wordingFor"].Identifier();
        root["wording"].Holds(root["wording"].Members().Count > 0, "must hold at least one language.");
        InvalidInputException.ThrowIfAny(problems);
        return new WordingFile(id!, json);
    }

    /// <summary>
    /// Returns a new version of the instrument, in which these languages replace any that it had by the same tags.
    /// </summary>
    public Instrument ApplyTo(Instrument instrument)
    {
        var document = JsonNode.Parse(instrument.Document.Text)!;
        var languages = (document["wording"] ??= new JsonObject()).AsObject();
        foreach (var (language, words) in Languages)
        {
            languages.Remove(
                languages
                    .Select(known => known.Key)
                    .FirstOrDefault(known => known.Equals(language, StringComparison.OrdinalIgnoreCase), language)
            );
            languages[language] = words?.DeepClone();
        }

        return Instrument.Parse(JsonLayout.Format(document));
    }

    public IEnumerable<(string Language, WordingFile File)> ByLanguage() =>
        Languages.Select(language =>
            (
                language.Key,
                new WordingFile(
                    InstrumentId,
                    JsonLayout.Format(
                        new JsonObject
                        {
                            ["formatVersion"] = InstrumentReader.FormatVersion,
                            ["wordingFor"] = InstrumentId,
                            ["wording"] = new JsonObject { [language.Key] = language.Value?.DeepClone() },
                        }
                    )
                )
            )
        );
}
