using System.Text.Json.Nodes;
using CatEngine.Instruments;

namespace CatEngine.Server.AssessmentCenter;

/// <summary>An instrument's items, in one wording, as the protocol shows them.</summary>
internal sealed class FormItems(Instrument form, Translation? wording)
{
    public Instrument Form => form;

    public string LabelOf(Item item, int place) => wording?[item].Options[place] ?? item.Options[place].Label;

    /// <summary>One item, or none at the end of a test.</summary>
    public JsonArray Pending(Item? item, int order) => item is null ? [] : [Show(item, order)];

    public JsonObject Show(Item item, int order)
    {
        var oid = Oids.Of(form, item);
        var choices = item.Options.Select(
            (option, place) =>
                new JsonObject
                {
                    ["ElementOID"] = Oids.Of(form, item, $"choice {option.Value}"),
                    ["Description"] = Protocol.AsText(LabelOf(item, place)),
                    ["FormItemOID"] = oid,
                    ["ItemResponseOID"] = Oids.Of(form, item, option.Value),
                    ["Value"] = $"{option.Value}",
                    ["Position"] = $"{place + 1}",
                }
        );
        var elements = new JsonArray();
        if (wording?.Page?.Instructions is { } instructions)
        {
            Add("instructions", Protocol.AsText(instructions));
        }

        Add("question", Protocol.AsText(wording?[item].Text ?? item.Label));
        Add("choices", $"ContainerFor{oid}");
        elements[^1]!["Map"] = new JsonArray([.. choices]);
        return new()
        {
            ["FormItemOID"] = oid,
            ["ID"] = item.Id,
            ["Order"] = $"{order}",
            ["ItemType"] = "",
            ["Elements"] = elements,
        };

        void Add(string part, string description) =>
            elements.Add(
                new JsonObject
                {
                    ["ElementOID"] = Oids.Of(form, item, part),
                    ["Description"] = description,
                    ["ElementOrder"] = $"{elements.Count + 1}",
                }
            );
    }
}
