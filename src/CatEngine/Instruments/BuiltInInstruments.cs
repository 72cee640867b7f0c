namespace CatEngine.Instruments;

/// <summary>The instrument files embedded in the engine, each read on first use.</summary>
internal static class BuiltInInstruments
{
    /// <summary>
    /// The ids that no other instrument may take. The rest give way to a user's own, which may be older than they are.
    /// </summary>
    public static IReadOnlyList<string> ReservedIds { get; } = ["oks", "ohs", "koos-ps", "koos-jr", "hoos-jr"];

    public static IReadOnlyList<string> Ids { get; } =
    [.. ReservedIds, "hoos-ps", "koos", "hoos", "koos-12", "hoos-12"];

    private static readonly Dictionary<string, Lazy<Instrument>> ById = Ids.ToDictionary(
        id => id,
        id => new Lazy<Instrument>(() => Instrument.Parse(WithSumModel(id)))
    );

    public static IEnumerable<Instrument> All => Ids.Select(id => ById[id].Value);

    public static Instrument? Find(string id) => ById.GetValueOrDefault(id)?.Value;

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Instrument).Assembly.GetManifestResourceStream($"{name}.json")!);
        return reader.ReadToEnd();
    }

    /// <summary>Latent classes are written by a command, so they are kept in a file of their own.</summary>
    private static string WithSumModel(string id) =>
        typeof(Instrument).Assembly.GetManifestResourceInfo($"{id}-sum-model.json") is null
            ? Text(id)
            : $"{Text(id).TrimEnd()[..^1].TrimEnd()},\n  \"sumModel\": {Text($"{id}-sum-model")}}}\n";
}
