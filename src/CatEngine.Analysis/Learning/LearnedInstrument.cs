using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;

namespace CatEngine.Analysis.Learning;

/// <summary>Writes an instrument again, with latent classes and the preset that uses them.</summary>
/// <param name="Threshold">The SD of the sum at which that preset stops.</param>
internal sealed record LearnedInstrument(Instrument Basis, Naming Naming, double Threshold)
{
    public const string Preset = "sum";

    public Instrument With(List<FittedClass> classes, string? firstItem = null, string? source = null)
    {
        var file = JsonNode.Parse(Basis.ToJson())!.AsObject();
        file.Remove("continues");
        file["formatVersion"] = 2;
        file["id"] = Naming.Id;
        file["title"] = Naming.Title ?? Basis.Title;
        if (Naming.Direction != Direction.Unstated)
        {
            file["direction"] = JsonField.NameOf(Naming.Direction);
        }

        if (Basis.DefaultPreset is null)
        {
            // The test that is given where no preset is named stays what it was.
            var name = Basis.IsFixedForm ? "full" : "default";
            file["defaultPreset"] = name;
            file["presets"] = new JsonObject { [name] = new JsonObject() };
        }

        file["presets"]![Preset] = DesignJson.Write(
            new Design { Selection = Selection.SumVariance, SumSdThreshold = Threshold }
        );
        file.Remove("sumModel");
        file["sumModel"] = new JsonObject
        {
            ["source"] = source,
            ["firstItem"] = firstItem,
            ["classSizes"] = classes.Select(one => one.Size).ToJson(1),
            ["probabilities"] = Probabilities(classes),
        }.WithoutNulls();
        return Instrument.Parse(JsonLayout.Format(file));
    }

    private JsonObject Probabilities(List<FittedClass> classes)
    {
        var byItem = new JsonObject();
        var offset = 0;
        foreach (var item in Basis.Items)
        {
            byItem[item.Id] = Enumerable
                .Range(offset, item.CategoryCount)
                .ToJson(answer => classes.Select(one => one.ByAnswer[answer]).ToJson(4));
            offset += item.CategoryCount;
        }

        return byItem;
    }
}
