using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Json;

namespace CatEngine.Sessions.Catalog;

/// <summary>
/// Stored instrument, wording and metric files by their keys. A document never changes, so what was parsed is kept.
/// </summary>
internal sealed class DocumentCache(ICatalogStore store)
{
    private readonly BoundedCache<string, Definition> recent = new(maxBytes: 48 << 20);
    private readonly BoundedCache<string, InstrumentOutline> outlines = new(maxBytes: 8 << 20);
    private readonly BoundedCache<string, string> reported = new(maxBytes: 1 << 20);

    // Instruments that a tenant is offered are in memory anyway, however many there are. This finds them, and keeps
    // none of them alive.
    private readonly ConcurrentDictionary<string, WeakReference<Instrument>> alive = new();
    private readonly ConditionalWeakTable<InstrumentDocument, object?> saved = [];

    /// <summary>Raised once for each key whose text turns out to be unreadable.</summary>
    public event Action<string>? FoundUnreadable;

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

        try
        {
            return recent.Find(key) ?? Keep(Read(key, await store.FindDocumentAsync(key)));
        }
        catch (InvalidInputException error)
        {
            if (reported.Find(key) is null)
            {
                FoundUnreadable?.Invoke(reported.Add(key, key, bytes: 200));
            }

            throw Unreadable(key, $"{error.Problems[0]}");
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

    /// <summary>The wording that a session was given. Null if it has no language.</summary>
    public async ValueTask<Translation?> FindWordingAsync(Instrument instrument, SessionHeader session) =>
        session.Tags.Language is { } language
            ? await GetWordingAsync(instrument, language, session.Setup.WordingKey)
            : null;

    /// <param name="key">Null where the instrument's own file holds the wording.</param>
    /// <exception cref="RefusedException">The wording cannot be read.</exception>
    public async ValueTask<Translation> GetWordingAsync(Instrument instrument, string language, string? key)
    {
        try
        {
            return key is not null
                ? ((Definition.OfWording)await GetAsync(key)).Wording.TranslationsFor(instrument).Single()
                : instrument.FindWording(language)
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
            ? instrument.Outline
            : InstrumentOutline.Read(key, await store.FindDocumentAsync(key) ?? "");

        // The outline of a damaged file is not kept, since the file may be registered again.
        return outline.IsDamaged
            ? outline
            : outlines.Add(key, outline, 5000 + 200L * (outline.ItemIds.Count + outline.Shape.Tables.Count));
    }

    /// <summary>Returns the hash of a stored instrument without its wording, or null if there is none.</summary>
    public async ValueTask<string?> FindScoringHashAsync(string key)
    {
        try
        {
            return key.All(char.IsAsciiHexDigit) && await store.FindDocumentAsync(key) is not null
                ? (await GetAsync(key)).Document.ScoringHash
                : null;
        }
        catch (RefusedException error) when (error.Refusal == Refusal.StoredDocumentInvalid)
        {
            return null;
        }
    }

    /// <summary>A text that has changed since it was stored would give other scores under the same version.</summary>
    private static Definition Read(string key, string? text) =>
        Definition.ParseStored(text ?? "") is var definition && definition.Document.Key == key
            ? definition
            : throw new InvalidInputException("", "its text has been changed since it was stored.");

    private static RefusedException Unreadable(string key, string cause) =>
        new(
            Refusal.StoredDocumentInvalid,
            "",
            $"The stored version {key} cannot be read: {cause} "
                + "Register the same file again, or a corrected one for new sessions."
        );

    private Instrument? FindAlive(string key) =>
        alive.TryGetValue(key, out var reference) && reference.TryGetTarget(out var instrument) ? instrument : null;

    private Definition Keep(Definition definition)
    {
        // The text, and the objects parsed from it.
        var bytes = 12L * definition.Document.Text.Length;
        if (definition is Definition.OfInstrument(var instrument))
        {
            bytes += instrument.Quadrature?.BytesWhenFull ?? instrument.Form.Joint?.BytesWhenFull ?? 0;
            Track(instrument);
        }

        saved.TryAdd(definition.Document, null);
        return recent.Add(definition.Document.Key, definition, bytes);
    }

    private void Track(Instrument instrument)
    {
        foreach (var entry in alive.Where(entry => !entry.Value.TryGetTarget(out _)))
        {
            alive.TryRemove(entry);
        }

        alive[instrument.Document.Key] = new(instrument);
    }
}
