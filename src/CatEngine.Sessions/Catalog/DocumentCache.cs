using System.Collections.Concurrent;
using CatEngine.Instruments;

namespace CatEngine.Sessions.Catalog;

/// <summary>
/// Instrument, wording and metric files by version. A version never changes, so what was parsed is kept.
/// </summary>
internal sealed class DocumentCache(ICatalogStore store)
{
    private const int MaxCached = 256;

    private readonly ConcurrentDictionary<string, Definition> parsed = new();

    public async Task SaveAsync(Definition definition)
    {
        if (!parsed.ContainsKey(definition.Document.Version))
        {
            await store.SaveDocumentAsync(definition.Document);
            Cache(definition.Document.Version, definition);
        }
    }

    /// <exception cref="RefusedException">The stored text does not pass this release's checks.</exception>
    public async ValueTask<Definition> GetAsync(string version)
    {
        try
        {
            return parsed.TryGetValue(version, out var definition)
                ? definition
                : Cache(version, Definition.Parse(await store.GetDocumentAsync(version)));
        }
        catch (InvalidInputException error)
        {
            throw new RefusedException(
                Refusal.StoredDocumentInvalid,
                "",
                $"The stored version {version} cannot be read: {error.Problems[0]} Register a corrected file."
            );
        }
    }

    private Definition Cache(string version, Definition definition)
    {
        if (parsed.Count >= MaxCached)
        {
            parsed.Clear();
        }

        return parsed[version] = definition;
    }
}
