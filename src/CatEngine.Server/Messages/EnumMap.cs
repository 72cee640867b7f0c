using System.Collections.Frozen;

namespace CatEngine.Server.Messages;

/// <summary>Maps between one of the engine's enums and the API's, whose members have the same names.</summary>
internal static class EnumMap<TOwn, TApi>
    where TOwn : struct, Enum
    where TApi : struct, Enum
{
    private static readonly FrozenDictionary<TOwn, TApi> ToApi = Enum.GetValues<TOwn>()
        .ToFrozenDictionary(own => own, own => Enum.Parse<TApi>(own.ToString()));

    private static readonly FrozenDictionary<TApi, TOwn> ToOwn = ToApi.ToFrozenDictionary(
        pair => pair.Value,
        pair => pair.Key
    );

    public static TApi Write(TOwn member) => ToApi[member];

    /// <exception cref="InvalidInputException">The value is unspecified, invalid, or from a newer client.</exception>
    public static TOwn Read(TApi member, string field) =>
        ToOwn.TryGetValue(member, out var own)
            ? own
            : throw new InvalidInputException(
                field,
                $"{member} is not a {typeof(TApi).Name} that this server takes here."
            );
}
