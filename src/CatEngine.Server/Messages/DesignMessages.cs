using System.Collections;
using System.Runtime.CompilerServices;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;
using Google.Protobuf.Reflection;

namespace CatEngine.Server.Messages;

/// <summary>
/// Designs to and from the API's messages. Fields are paired by name, so one needs code here only if no other field
/// has its type.
/// </summary>
internal static class DesignMessages
{
    private static readonly Dictionary<DesignField, FieldDescriptor> ApiFields = DesignField.All.ToDictionary(
        field => field,
        field =>
            V1.Design.Descriptor.FieldNamed(field.Name)
            ?? throw new NotSupportedException($"design.proto has no field {field.Name}.")
    );

    private static readonly ConditionalWeakTable<Design, V1.Design> Messages = [];

    public static AdaptiveTest CreateTest(this Instrument instrument, string preset, V1.Design? design) =>
        AdaptiveTest.Create(instrument, preset.NullIfEmpty(), design?.Read());

    /// <summary>The message is shared between replies, which only ever read it.</summary>
    public static V1.Design ToMessage(this Design design) => Messages.GetValue(design, Build);

    private static V1.Design Build(Design design)
    {
        var message = new V1.Design();
        foreach (var (field, api) in ApiFields)
        {
            var value = field.ValueIn(design);
            if (value is IEnumerable entries && api.IsRepeated)
            {
                var list = (IList)api.Accessor.GetValue(message);
                foreach (var entry in entries)
                {
                    list.Add(ToApiValue(entry));
                }
            }
            else if (value is not null)
            {
                api.Accessor.SetValue(message, ToApiValue(value));
            }
        }

        return message;
    }

    public static Design Read(this V1.Design message) => DesignField.Build(field => Read(field, message));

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

    private static object ToApiValue(object value) =>
        value switch
        {
            Selection selection => EnumMap<Selection, V1.Selection>.Write(selection),
            EstimationMethod method => method.ToMessage(),
            Prior prior => prior.ToMessage(),
            Classification rule => new V1.Classification { CutScore = rule.CutScore, Probability = rule.Probability },
            ContentArea area => ToMessage(area),
            IReadOnlyList<string> enemies => new V1.EnemyItems { Items = { enemies } },
            _ => value,
        };

    /// <summary>
    /// Returns null for a field that is absent. Protobuf cannot tell an empty list from an absent one.
    /// </summary>
    private static object? Read(DesignField field, V1.Design message)
    {
        var api = ApiFields[field];
        if (api.HasPresence && !api.Accessor.HasValue(message))
        {
            return null;
        }

        var path = $"design.{field.Name}";
        return api.Accessor.GetValue(message) switch
        {
            IList { Count: 0 } or V1.Selection.Unspecified => null,
            V1.Selection selection => EnumMap<Selection, V1.Selection>.Read(selection, path),
            V1.Prior prior => prior.Read(path),
            V1.Classification rule => new Classification(
                rule.HasCutScore ? rule.CutScore : double.NaN,
                rule.Probability
            ),
            IEnumerable<string> ids => ids.ToList(),
            IEnumerable<V1.EstimationMethod> methods => methods.Read(path),
            IEnumerable<V1.EnemyItems> groups => groups.Select(group => group.Items).ToList(),
            IEnumerable<V1.ContentArea> areas => areas.Select(Read).ToList(),
            var value => value,
        };
    }

    private static ContentArea Read(V1.ContentArea area) =>
        new(area.Name, area.Items)
        {
            MinItems = area.MinItems,
            Proportion = area.HasProportion ? area.Proportion : null,
        };
}
