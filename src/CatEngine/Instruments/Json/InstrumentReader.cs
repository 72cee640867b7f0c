using CatEngine.Adaptive;
using CatEngine.Adaptive.Rules;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Instruments.Json;

/// <summary>Reads an instrument file and checks all of it.</summary>
internal static class InstrumentReader
{
    public const int FormatVersion = 1;

    public static Instrument Read(string json)
    {
        var problems = new List<Problem>();
        var root = ReadRoot(json, problems);
        root.IsObjectOf(
            "$schema",
            "formatVersion",
            "id",
            "title",
            "description",
            "source",
            "licence",
            "direction",
            "parameters",
            "prior",
            "items",
            "wording",
            "sumScore",
            "scales",
            "files",
            "presets",
            "defaultPreset"
        );
        root["$schema"].Text();

        var header = ReadHeader(root);
        var prior = ReadPrior(root["prior"]) ?? Prior.StandardNormal;
        var presets = ReadPresets(root);
        var items = ItemsReader.Read(root) ?? throw new InvalidInputException(problems);
        var sums = ReadSums(root, items);
        var files = FileConventionsReader.Read(root["files"], items);
        var wording = WordingReader.Read(root["wording"], items);

        if (items.All(item => item.Model is null) || items.All(item => item.Model is not null))
        {
            try
            {
                var instrument = new Instrument(
                    new InstrumentDocument(json),
                    header,
                    items,
                    prior,
                    sums,
                    files,
                    presets,
                    wording
                );
                CheckPresets(instrument, problems, hasModels: root["parameters"].IsPresent);
                if (problems.Count == 0)
                {
                    return instrument;
                }
            }
            catch (InvalidInputException error)
            {
                problems.AddRange(error.Problems);
            }
        }

        throw new InvalidInputException(problems);
    }

    /// <summary>Parses the document, and throws unless this release reads its format version.</summary>
    public static JsonField ReadRoot(string json, List<Problem> problems)
    {
        var root = JsonField.Parse(json, problems);
        var field = root["formatVersion"];
        if (field.Required($"{FormatVersion}, in an object that describes an instrument").Integer() is { } version)
        {
            field.Holds(
                version == FormatVersion,
                version > FormatVersion
                    ? $"{version} is from a newer release; this one reads {FormatVersion}. Upgrade CatEngine."
                    : $"must be {FormatVersion}."
            );
        }

        InvalidInputException.ThrowIfAny(problems);
        return root;
    }

    public static Prior? ReadPrior(JsonField field) =>
        field.IsObjectOf("mean", "sd")
        && (field["mean"].Required("a number").Number(), field["sd"].Required("a number").Number())
            is ({ } mean, { } sd)
        && field.Holds(new Prior(mean, sd).IsValid, Prior.Bounds)
            ? new Prior(mean, sd)
            : null;

    private static InstrumentHeader ReadHeader(JsonField root)
    {
        var id = root["id"].Required("a short name, such as \"my-bank\"").Identifier() ?? "the instrument";
        return new InstrumentHeader(
            id,
            root["title"].Text() ?? id,
            root["description"].Text() ?? "",
            root["source"].Text() ?? "",
            root["licence"].Text() ?? "",
            root["direction"].Choice<Direction>() ?? Direction.Unstated
        );
    }

    private static PresetList ReadPresets(JsonField root)
    {
        var byName = root["presets"]
            .Members()
            .Where(preset => preset.Value.IsIdentifier(preset.Name))
            .ToDictionary(preset => preset.Name, preset => DesignJson.Read(preset.Value).ReadOnlyCopy())
            .AsReadOnly();
        var field = root["defaultPreset"];
        if (byName.Count == 0)
        {
            field.Holds(!field.IsPresent, "there are no presets. Add them, or remove this.");
            return new PresetList(byName, null);
        }

        return new PresetList(byName, field.Required($"one of: {Problem.List(byName.Keys)}").OneOf([.. byName.Keys]));
    }

    private static void CheckPresets(Instrument instrument, List<Problem> problems, bool hasModels)
    {
        // A bank whose models were all refused would otherwise be judged as a fixed form.
        if (instrument.IsFixedForm && hasModels)
        {
            return;
        }

        foreach (var (name, design) in instrument.Presets)
        {
            _ = new DesignRules(instrument, design, $"presets.{name}", problems);
        }
    }

    private static SumRule ReadSums(JsonField root, IReadOnlyList<Item> items)
    {
        root["sumScore"].IsObjectOf("maxMissing");
        var field = root["sumScore"]["maxMissing"];
        var maxMissing = field.Integer() ?? 0;
        field.Holds(maxMissing >= 0 && maxMissing < items.Count, $"must lie between 0 and {items.Count - 1}.");
        field.Holds(
            maxMissing <= 0 || items.All(item => item.CategoryCount == items[0].CategoryCount),
            "the mean of the other answers can replace a missing one only where all items have as many answers."
        );

        var sumCount = items.Sum(item => item.CategoryCount - 1) + 1;
        var scales = new List<Scale>();
        foreach (var scale in root["scales"].Entries() ?? [])
        {
            if (!scale.Required("a scale").IsObjectOf("id", "label", "direction", "bySum"))
            {
                continue;
            }

            var id = scale["id"].Required("a short name").Identifier();
            var label = scale["label"].Text();
            var direction = scale["direction"].Required("higherIsBetter or higherIsWorse").Choice<Direction>();
            var bySum = scale["bySum"].Required("a score for each raw sum").List(entry => entry.Number());
            if (
                id is not null
                && direction is not null
                && bySum is not null
                && scale["id"].Holds(scales.All(other => other.Id != id), $"\"{id}\" is used twice.")
                && scale["bySum"].Holds(bySum.Length == sumCount, $"must hold {sumCount} scores, one for each raw sum.")
            )
            {
                scales.Add(new Scale(id, label ?? id, direction.Value, bySum));
            }
        }

        return new SumRule(items, maxMissing, scales);
    }
}
