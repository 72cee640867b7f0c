using System.Collections.Concurrent;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Instruments;

/// <summary>
/// Instrument, wording and metric files by version. A version never changes, so what was parsed is kept.
/// </summary>
internal sealed class DocumentStore(Database database)
{
    private const int MostKept = 256;

    private readonly ConcurrentDictionary<string, object> parsed = new();

    public async Task SaveAsync(InstrumentDocument document, object definition)
    {
        if (!parsed.ContainsKey(document.Version))
        {
            await database.WriteAsync(
                new Write(
                    new Statement(
                        "INSERT INTO documents (version, document) VALUES ($1, $2) ON CONFLICT DO NOTHING",
                        document.Version,
                        document.Text
                    )
                )
            );
            Keep(document.Version, definition);
        }
    }

    public async ValueTask<object> GetAsync(string version)
    {
        if (parsed.TryGetValue(version, out var definition))
        {
            return definition;
        }

        var texts = await database.ListAsync(new("SELECT document FROM documents WHERE version = $1", version), row =>
            row.GetString(0)
        );
        return Keep(version, Library.Parse(texts.Single()));
    }

    private object Keep(string version, object definition)
    {
        if (parsed.Count >= MostKept)
        {
            parsed.Clear();
        }

        return parsed[version] = definition;
    }
}
