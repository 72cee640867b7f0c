using System.Text.Json.Nodes;
using CatEngine.Instruments.Json;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>A design as instrument files and stored sessions hold it.</summary>
internal static class DesignJson
{
    public static Design Read(JsonField field)
    {
        field
            .Required("a design")
            .IsObjectOf(
                "selection",
                "semThreshold",
                "minVarianceReduction",
                "minSemChange",
                "classification",
                "stopOnHealthiestFirstAnswer",
                "minItems",
                "maxItems",
                "firstItem",
                "itemOrder",
                "randomAmongBest",
                "seed",
                "excludedItems",
                "enemyItems",
                "contentAreas",
                "prior",
                "finalEstimates"
            );
        return new Design
        {
            Selection = field["selection"].Choice<Selection>(),
            SemThreshold = field["semThreshold"].Number(),
            MinVarianceReduction = field["minVarianceReduction"].Number(),
            MinSemChange = field["minSemChange"].Number(),
            Classification = ReadClassification(field["classification"]),
            StopOnHealthiestFirstAnswer = field["stopOnHealthiestFirstAnswer"].Flag(),
            MinItems = field["minItems"].Integer(),
            MaxItems = field["maxItems"].Integer(),
            FirstItem = field["firstItem"].Text(),
            ItemOrder = field["itemOrder"].Texts(),
            RandomAmongBest = field["randomAmongBest"].Integer(),
            Seed =
                field["seed"].Number() is { } seed
                && field["seed"].Holds(seed >= 0 && double.IsInteger(seed), "must be a whole number.")
                    ? (ulong)seed
                    : null,
            ExcludedItems = field["excludedItems"].Texts(),
            EnemyItems = field["enemyItems"].Entries()?.Select(group => ReadItems(group, "items")).ToList(),
            ContentAreas = field["contentAreas"].Entries()?.Select(ReadArea).ToList(),
            Prior = InstrumentReader.ReadPrior(field["prior"]),
            FinalEstimates = field["finalEstimates"].List(method => method.Choice<EstimationMethod>()),
        };
    }

    public static Design Parse(string json)
    {
        var problems = new List<Problem>();
        var design = Read(JsonField.Parse(json, problems));
        InvalidInputException.ThrowIfAny(problems);
        return design;
    }

    public static JsonObject Write(Design design) =>
        new JsonObject
        {
            ["selection"] = design.Selection is { } selection ? JsonField.NameOf(selection) : null,
            ["semThreshold"] = design.SemThreshold,
            ["minVarianceReduction"] = design.MinVarianceReduction,
            ["minSemChange"] = design.MinSemChange,
            ["classification"] = design.Classification is { } rule
                ? new JsonObject { ["cutScore"] = rule.CutScore, ["probability"] = rule.Probability }
                : null,
            ["stopOnHealthiestFirstAnswer"] = design.StopOnHealthiestFirstAnswer,
            ["minItems"] = design.MinItems,
            ["maxItems"] = design.MaxItems,
            ["firstItem"] = design.FirstItem,
            ["itemOrder"] = design.ItemOrder?.ToJson(id => id),
            ["randomAmongBest"] = design.RandomAmongBest,
            ["seed"] = design.Seed,
            ["excludedItems"] = design.ExcludedItems?.ToJson(id => id),
            ["enemyItems"] = design.EnemyItems?.ToJson(group => new JsonObject { ["items"] = group.ToJson(id => id) }),
            ["contentAreas"] = design.ContentAreas?.ToJson(area =>
                new JsonObject
                {
                    ["name"] = area.Name,
                    ["items"] = area.Items.ToJson(id => id),
                    ["minItems"] = area.MinItems,
                    ["proportion"] = area.Proportion,
                }.WithoutNulls()
            ),
            ["prior"] = design.Prior is { } prior ? new JsonObject { ["mean"] = prior.Mean, ["sd"] = prior.Sd } : null,
            ["finalEstimates"] = design.FinalEstimates?.ToJson(method => JsonField.NameOf(method)),
        }.WithoutNulls();

    private static Classification? ReadClassification(JsonField field) =>
        field.IsObjectOf("cutScore", "probability")
        && (field["cutScore"].Required("a theta").Number(), field["probability"].Required("such as 0.95").Number())
            is ({ } cut, { } probability)
            ? new Classification(cut, probability)
            : null;

    private static ContentArea ReadArea(JsonField area)
    {
        var items = ReadItems(area, "name", "items", "minItems", "proportion");
        return new ContentArea(area["name"].Required("a name").Text() ?? "", items)
        {
            MinItems = area["minItems"].Integer() ?? 0,
            Proportion = area["proportion"].Number(),
        };
    }

    private static string[] ReadItems(JsonField group, params string[] members) =>
        group.Required("an object").IsObjectOf(members) ? group["items"].Required("item ids").Texts() ?? [] : [];
}
