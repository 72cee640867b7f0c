using System.Text.Json.Nodes;
using CatEngine.Instruments.Json;

namespace CatEngine.Adaptive;

/// <summary>A design as instrument files and stored sessions hold it.</summary>
internal static class DesignJson
{
    public static Design Read(JsonField field)
    {
        field.Required("a design").IsObjectOf("selection", "semThreshold", "minItems", "maxItems", "excludedItems");
        return new Design
        {
            Selection = field["selection"].Choice<Selection>(),
            SemThreshold = field["semThreshold"].Number(),
            MinItems = field["minItems"].Integer(),
            MaxItems = field["maxItems"].Integer(),
            ExcludedItems = field["excludedItems"].Texts(),
        };
    }

    public static Design Parse(string json)
    {
        var problems = new List<Problem>();
        var design = Read(JsonField.Parse(json, problems));
        InvalidInputException.ThrowIfAny(problems);
        return design;
    }

    public static JsonObject Write(Design design)
    {
        var json = new JsonObject();
        Add("selection", design.Selection is { } selection ? JsonField.NameOf(selection) : null);
        Add("semThreshold", design.SemThreshold);
        Add("minItems", design.MinItems);
        Add("maxItems", design.MaxItems);
        Add("excludedItems", design.ExcludedItems is { } ids ? new JsonArray([.. ids.Select(id => (JsonNode)id)]) : null);
        return json;

        void Add(string name, JsonNode? value)
        {
            if (value is not null)
            {
                json[name] = value;
            }
        }
    }
}
