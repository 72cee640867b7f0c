using System.Collections.Concurrent;
using CatEngine.Conversion;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Instruments;

/// <summary>
/// What each tenant is offered: the server's own library, overlaid with what the tenant has registered.
/// </summary>
internal sealed class InstrumentCatalog(Database database, Library served, TimeProvider clock)
{
    public const int MaxPerTenant = 200;

    /// <summary>How long another server may go on offering the version that a registration replaced.</summary>
    private static readonly TimeSpan MaxAge = TimeSpan.FromSeconds(2);

    private readonly DocumentStore documents = new(database);
    private readonly ConcurrentDictionary<string, Refreshing<Overlay>> byTenant = new();

    /// <summary>Stores the server's own instruments, so that their sessions outlive any change to them.</summary>
    public Task StoreServedAsync() => SaveAsync(served);

    public async ValueTask<Library> GetLibraryAsync(Caller caller) =>
        (await Of(caller).GetAsync(TimeSpan.Zero)).Library;

    public async ValueTask<Instrument> GetAsync(Caller caller, string id)
    {
        if ((await Of(caller).GetAsync(MaxAge)).Library.Find(id) is { } known)
        {
            return known;
        }

        var library = await GetLibraryAsync(caller);
        return library.Find(id)
            ?? throw (
                id.Length == 0
                    ? new InvalidInputException("instrumentId", $"is missing. {library.Choices()}")
                    : new RefusedException(
                        Refusal.InstrumentNotFound,
                        "instrumentId",
                        $"there is no instrument {Problem.Quote(id)}. {library.Choices()}"
                    )
            );
    }

    public async ValueTask<CommonMetric> GetMetricAsync(Caller caller, string? id)
    {
        id ??= CommonMetric.Knee.Id;
        var metrics = (await Of(caller).GetAsync(MaxAge)).Library.Metrics;
        return metrics.Find(metric => metric.Id == id)
            ?? (await GetLibraryAsync(caller)).Metrics.Find(metric => metric.Id == id)
            ?? throw new RefusedException(
                Refusal.MetricNotFound,
                "metricId",
                $"there is no metric {Problem.Quote(id)}. Use one of: "
                    + $"{Problem.List(metrics.Select(metric => metric.Id))}."
            );
    }

    public async ValueTask<Instrument> GetVersionAsync(string version) => (Instrument)await documents.GetAsync(version);

    /// <param name="definition">As <see cref="Library.Parse"/> gives it.</param>
    /// <returns>The tenant's library afterwards.</returns>
    public async Task<Library> RegisterAsync(Caller caller, object definition)
    {
        var before = await GetLibraryAsync(caller);
        var after = before.With(definition);
        if (Size(after) > Size(before) && Size(after) > Size(served) + MaxPerTenant)
        {
            throw new RefusedException(
                Refusal.LimitReached,
                "document",
                $"a tenant may register {MaxPerTenant} ids. Reuse one for this."
            );
        }

        var changes = new List<Statement>();
        switch (definition)
        {
            case Instrument instrument:
                // Nothing changes where the version is the same, so a retry does not drop the wording a second time.
                changes.Add(await PointAsync(caller, "instrument", instrument.Id, "", instrument.Document, instrument));
                changes.Add(
                    new(
                        "DELETE FROM registrations WHERE tenant = $1 AND kind = 'wording' AND id = $2",
                        caller.Tenant,
                        instrument.Id
                    )
                );
                await database.WriteAsync(new Write(changes[0], changes[1]));
                break;
            case WordingFile wording:
                foreach (var (language, file) in wording.ByLanguage())
                {
                    changes.Add(await PointAsync(caller, "wording", file.InstrumentId, language, file.Document, file));
                }

                await database.WriteAsync(new Write(new Statement(Schema.Touch), changes));
                break;
            case CommonMetric metric:
                await database.WriteAsync(
                    new Write(await PointAsync(caller, "metric", metric.Id, "", metric.Document, metric))
                );
                break;
        }

        return await GetLibraryAsync(caller);

        static int Size(Library library) => library.Instruments.Count + library.Metrics.Count;
    }

    private async Task<Statement> PointAsync(
        Caller caller,
        string kind,
        string id,
        string language,
        InstrumentDocument document,
        object definition
    )
    {
        await documents.SaveAsync(document, definition);
        return new Statement(
            """
            INSERT INTO registrations (tenant, kind, id, language, version, caller, registered_at)
            VALUES ($1, $2, $3, $4, $5, $6, $7)
            ON CONFLICT (tenant, kind, id, language) DO UPDATE
            SET version = excluded.version, caller = excluded.caller, registered_at = excluded.registered_at
            WHERE registrations.version <> excluded.version
            """,
            caller.Tenant,
            kind,
            id,
            language.ToLowerInvariant(),
            document.Version,
            caller.Name,
            clock.Now().Microseconds()
        );
    }

    private Refreshing<Overlay> Of(Caller caller) =>
        byTenant.GetOrAdd(
            caller.Tenant,
            static (tenant, self) => new(known => self.LoadAsync(tenant, known), self.Clock),
            this
        );

    private TimeProvider Clock => clock;

    private async Task<Overlay> LoadAsync(string tenant, Overlay? known)
    {
        // By kind, which puts wording after the instruments that it is for.
        var versions = await database.ListAsync(
            new("SELECT version FROM registrations WHERE tenant = $1 ORDER BY kind, id, language", tenant),
            row => row.GetString(0)
        );
        if (known is not null && known.Versions.SequenceEqual(versions))
        {
            return known;
        }

        var library = served;
        foreach (var version in versions)
        {
            var definition = await documents.GetAsync(version);
            try
            {
                library = library.With(definition);
            }
            catch (InvalidInputException) when (definition is WordingFile)
            {
                // The server's instrument has changed or gone. A request for that language now says that there is none.
            }
        }

        await SaveAsync(library);
        return new Overlay(versions, library);
    }

    private Task SaveAsync(Library library) =>
        Task.WhenAll(library.Instruments.Select(instrument => documents.SaveAsync(instrument.Document, instrument)));

    private sealed record Overlay(List<string> Versions, Library Library);
}
