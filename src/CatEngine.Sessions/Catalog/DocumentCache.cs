using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;

namespace CatEngine.Sessions.Catalog;

/// <summary>
/// Stored instrument, wording and metric files by their keys. A document never changes, so what was parsed is kept.
/// </summary>
internal sealed class DocumentCache(ICatalogStore store)
{
    private readonly BoundedCache<string, Definition> recent = new(maxBytes: 48 << 20);
    private readonly BoundedCache<string, InstrumentOutline> outlines = new(maxBytes: 1 << 20);
    private readonly BoundedCache<string, string> faults = new(maxBytes: 1 << 20);

    // Instruments that a tenant is offered are in memory anyway, however many there are. This finds them, and keeps
    // none of them alive.
    private readonly ConcurrentDictionary<string, WeakReference<Instrument>> alive = new();
    private readonly ConditionalWeakTable<InstrumentDocument, object?> saved = [];

    /// <summary>Stores an instrument's file, unless this server already has.</summary>
    public async ValueTask SaveAsync(Instrument instrument)
    {
        if (!saved.TryGetValue(instrument.Document, out _))
        {
            await SaveAsync(instrument.Document);
            Track(instrument.AsFiled);
        }
    }

    public async ValueTask SaveAsync(InstrumentDocument document)
    {
        if (!saved.TryGetValue(document, out _))
        {
            await store.SaveDocumentAsync(document);
            saved.TryAdd(document, null);
        }
    }

    /// <exception cref="RefusedException">The stored text cannot be read.</exception>
    public async ValueTask<Definition> GetAsync(string key)
    {
        if (FindAlive(key) is { } instrument)
        {
            return new Definition.OfInstrument(instrument);
        }

        if (faults.Find(key) is { } fault)
        {
            throw Unreadable(key, fault);
        }

        try
        {
            return recent.Find(key) ?? Keep(key, Definition.ParseStored(await store.GetDocumentAsync(key)));
        }
        catch (InvalidInputException error)
        {
            var cause = $"{error.Problems[0]}";
            throw Unreadable(key, faults.Add(key, cause, 200 + 2L * cause.Length));
        }
    }

    /// <exception cref="RefusedException">The stored text cannot be read.</exception>
    public async ValueTask<Instrument> GetInstrumentAsync(string key) =>
        FindAlive(key) ?? ((Definition.OfInstrument)await GetAsync(key)).Instrument;

    /// <exception cref="RefusedException">The instrument cannot be read, or no longer takes the design.</exception>
    public async ValueTask<AdaptiveTest> GetTestAsync(TestSetup setup)
    {
        try
        {
            return AdaptiveTest.Restore(await GetInstrumentAsync(setup.InstrumentKey), setup.Preset, setup.Design);
        }
        catch (InvalidInputException error)
        {
            throw Unreadable(setup.InstrumentKey, $"{error.Problems[0]}");
        }
    }

    /// <param name="key">Null where the instrument's own file holds the wording.</param>
    /// <exception cref="RefusedException">The wording cannot be read.</exception>
    public async ValueTask<Translation> GetWordingAsync(Instrument instrument, string language, string? key)
    {
        try
        {
            return key is not null
                ? ((Definition.OfWording)await GetAsync(key)).Wording.TranslationsFor(instrument).Single()
                : instrument.Wording.GetValueOrDefault(language)
                    ?? throw new InvalidInputException("wording", "does not pass the checks.");
        }
        catch (InvalidInputException error)
        {
            throw Unreadable(key ?? instrument.Document.Key, $"{error.Problems[0]}");
        }
    }

    public async ValueTask<InstrumentOutline> GetOutlineAsync(string key)
    {
        if (outlines.Find(key) is { } known)
        {
            return known;
        }

        var outline = FindAlive(key) is { } instrument
            ? InstrumentOutline.Of(instrument)
            : InstrumentOutline.Read(key, await store.GetDocumentAsync(key));
        return outlines.Add(key, outline, 300 + 2L * (outline.Title?.Length ?? 0));
    }

    private static RefusedException Unreadable(string key, string cause) =>
        new(
            Refusal.StoredDocumentInvalid,
            "",
            $"The stored version {key} cannot be read: {cause} Register a corrected file, and start a new session."
        );

    private Instrument? FindAlive(string key) =>
        alive.TryGetValue(key, out var reference) && reference.TryGetTarget(out var instrument) ? instrument : null;

    private Definition Keep(string key, Definition definition)
    {
        // The text, and the objects parsed from it.
        var bytes = 12L * definition.Document.Text.Length;
        if (definition is Definition.OfInstrument(var instrument))
        {
            bytes += instrument.Quadrature?.BytesWhenFull ?? 0;
            Track(instrument, key);
        }

        saved.TryAdd(definition.Document, null);
        return recent.Add(key, definition, bytes);
    }

    private void Track(Instrument instrument, string? key = null)
    {
        foreach (var entry in alive.Where(entry => !entry.Value.TryGetTarget(out _)))
        {
            alive.TryRemove(entry);
        }

        alive[key ?? instrument.Document.Key] = new(instrument);
    }
}
