using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Irt;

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
            ExcludedItems = { design.ExcludedItems ?? [] },
            Selection = design.Selection is { } selection ? EnumMap<Selection, V1.Selection>.Write(selection) : default,
        };
        design.SemThreshold.CopyTo(message, static (to, value) => to.SemThreshold = value);
        design.MinItems.CopyTo(message, static (to, value) => to.MinItems = value);
        design.MaxItems.CopyTo(message, static (to, value) => to.MaxItems = value);
        return message;
    }

    public static V1.StopReason ToMessage(this StopReason reason) => EnumMap<StopReason, V1.StopReason>.Write(reason);

    public static Prior? Read(this V1.Prior? message, string field) =>
        message is null ? null
        : message is { HasMean: true, HasSd: true } && new Prior(message.Mean, message.Sd) is { IsValid: true } prior ? prior
        : throw new InvalidInputException(field, $"give both mean and sd: {Prior.Bounds}");

    private static Design Read(V1.Design message) => new()
    {
        SemThreshold = message.HasSemThreshold ? message.SemThreshold : null,
        MinItems = message.HasMinItems ? message.MinItems : null,
        MaxItems = message.HasMaxItems ? message.MaxItems : null,
        ExcludedItems = message.ExcludedItems.Count > 0 ? message.ExcludedItems : null,
        Selection = message.Selection == default ? null : EnumMap<Selection, V1.Selection>.Read(message.Selection, "design.selection"),
    };
}
