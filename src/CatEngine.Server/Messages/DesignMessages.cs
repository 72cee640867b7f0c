using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Server.Messages;

/// <summary>Designs to and from the API's messages.</summary>
internal static class DesignMessages
{
    public static AdaptiveTest TestBy(this Instrument instrument, string preset, V1.Design? design) =>
        AdaptiveTest.Create(instrument, preset.NullIfEmpty(), design is null ? null : Read(design));

    public static V1.Design ToMessage(this Design design)
    {
        var message = new V1.Design
        {
            Selection = design.Selection is { } selection ? EnumMap<Selection, V1.Selection>.Write(selection) : default,
            Classification = design.Classification is { } rule
                ? new() { CutScore = rule.CutScore, Probability = rule.Probability }
                : null,
            Prior = design.Prior?.ToMessage(),
            ExcludedItems = { design.ExcludedItems ?? [] },
            ItemOrder = { design.ItemOrder ?? [] },
            EnemyItems = { design.EnemyItems?.Select(group => new V1.EnemyItems { Items = { group } }) ?? [] },
            ContentAreas = { design.ContentAreas?.Select(ToMessage) ?? [] },
            FinalEstimates = { design.FinalEstimates?.Select(ToMessage) ?? [] },
        };
        design.SemThreshold.CopyTo(message, static (to, value) => to.SemThreshold = value);
        design.MinVarianceReduction.CopyTo(message, static (to, value) => to.MinVarianceReduction = value);
        design.MinSemChange.CopyTo(message, static (to, value) => to.MinSemChange = value);
        design.StopOnHealthiestFirstAnswer.CopyTo(message, static (to, value) =>
            to.StopOnHealthiestFirstAnswer = value
        );
        design.MinItems.CopyTo(message, static (to, value) => to.MinItems = value);
        design.MaxItems.CopyTo(message, static (to, value) => to.MaxItems = value);
        design.RandomAmongBest.CopyTo(message, static (to, value) => to.RandomAmongBest = value);
        design.Seed.CopyTo(message, static (to, value) => to.Seed = value);
        if (design.FirstItem is not null)
        {
            message.FirstItem = design.FirstItem;
        }

        return message;
    }

    public static V1.StopReason ToMessage(this StopReason reason) => EnumMap<StopReason, V1.StopReason>.Write(reason);

    public static V1.EstimationMethod ToMessage(this EstimationMethod method) =>
        EnumMap<EstimationMethod, V1.EstimationMethod>.Write(method);

    public static V1.Prior ToMessage(this Prior prior) => new() { Mean = prior.Mean, Sd = prior.Sd };

    public static Prior? Read(this V1.Prior? message, string field) =>
        message is null ? null
        : message is { HasMean: true, HasSd: true } && new Prior(message.Mean, message.Sd) is { IsValid: true } prior
            ? prior
        : throw new InvalidInputException(field, $"give both mean and sd: {Prior.Bounds}");

    public static EstimationMethod[] Read(this IEnumerable<V1.EstimationMethod> methods, string field) =>
        [.. methods.Select(method => EnumMap<EstimationMethod, V1.EstimationMethod>.Read(method, field))];

    private static V1.ContentArea ToMessage(ContentArea area)
    {
        var message = new V1.ContentArea
        {
            Name = area.Name,
            Items = { area.Items },
            MinItems = area.MinItems,
        };
        area.Proportion.CopyTo(message, static (to, value) => to.Proportion = value);
        return message;
    }

    private static Design Read(V1.Design message) =>
        new()
        {
            SemThreshold = message.HasSemThreshold ? message.SemThreshold : null,
            MinVarianceReduction = message.HasMinVarianceReduction ? message.MinVarianceReduction : null,
            MinSemChange = message.HasMinSemChange ? message.MinSemChange : null,
            StopOnHealthiestFirstAnswer = message.HasStopOnHealthiestFirstAnswer
                ? message.StopOnHealthiestFirstAnswer
                : null,
            MinItems = message.HasMinItems ? message.MinItems : null,
            MaxItems = message.HasMaxItems ? message.MaxItems : null,
            FirstItem = message.HasFirstItem ? message.FirstItem : null,
            RandomAmongBest = message.HasRandomAmongBest ? message.RandomAmongBest : null,
            Seed = message.HasSeed ? message.Seed : null,
            Selection =
                message.Selection == default
                    ? null
                    : EnumMap<Selection, V1.Selection>.Read(message.Selection, "design.selection"),
            Prior = message.Prior.Read("design.prior"),
            Classification = message.Classification is { } rule
                ? new Classification(rule.HasCutScore ? rule.CutScore : double.NaN, rule.Probability)
                : null,
            ExcludedItems = NullIfEmpty(message.ExcludedItems),
            ItemOrder = NullIfEmpty(message.ItemOrder),
            FinalEstimates = NullIfEmpty(message.FinalEstimates.Read("design.finalEstimates")),
            EnemyItems = NullIfEmpty(message.EnemyItems.Select(group => group.Items)),
            ContentAreas = NullIfEmpty(
                message.ContentAreas.Select(area => new ContentArea(area.Name, area.Items)
                {
                    MinItems = area.MinItems,
                    Proportion = area.HasProportion ? area.Proportion : null,
                })
            ),
        };

    private static List<T>? NullIfEmpty<T>(IEnumerable<T> entries) =>
        entries.ToList() is { Count: > 0 } list ? list : null;
}
