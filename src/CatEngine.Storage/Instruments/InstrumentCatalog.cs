using System.Collections.Concurrent;
using CatEngine.Instruments;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Instruments;

/// <summary>The instruments on offer, and every older version that a session has pinned.</summary>
internal sealed class InstrumentCatalog(Database database, IReadOnlyList<Instrument> served)
{
    private readonly ConcurrentDictionary<string, Instrument> byVersion = new();

    /// <summary>Stores the server's own instruments, so that their sessions outlive any change to them.</summary>
    public async Task StoreServedAsync()
    {
        foreach (var instrument in served)
        {
            byVersion[instrument.Version] = instrument;
            await database.WriteAsync(new Write(new Statement(
                "INSERT INTO instrument_versions (version, document) VALUES ($1, $2) ON CONFLICT DO NOTHING",
                instrument.Version,
                instrument.Document.Text)));
        }
    }

    public IReadOnlyList<Instrument> List() => served;

    public Instrument Get(string id) =>
        served.FirstOrDefault(instrument => instrument.Id == id) ?? throw (id.Length == 0
            ? new InvalidInputException("instrumentId", $"is missing. {Choices()}")
            : new RefusedException(
                Refusal.InstrumentNotFound, "instrumentId", $"there is no instrument {Problem.Quote(id)}. {Choices()}"));

    public async ValueTask<Instrument> GetVersionAsync(string version)
    {
        if (byVersion.TryGetValue(version, out var instrument))
        {
            return instrument;
        }

        var documents = await database.ListAsync(
            new("SELECT document FROM instrument_versions WHERE version = $1", version), row => row.GetString(0));
        return byVersion[version] = Instrument.Parse(documents.Single());
    }

    private string Choices() => $"Use one of: {Problem.List(served.Select(instrument => instrument.Id))}.";
}
