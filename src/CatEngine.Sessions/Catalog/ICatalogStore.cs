using CatEngine.Instruments.Json;

namespace CatEngine.Sessions.Catalog;

/// <summary>What the catalogue needs from a database. Each write is atomic, and completes once it is on disk.</summary>
internal interface ICatalogStore
{
    /// <summary>Does nothing if that version is already stored.</summary>
    Task SaveDocumentAsync(InstrumentDocument document);

    /// <summary>Returns the text of a stored version.</summary>
    ValueTask<string> GetDocumentAsync(string version);

    /// <summary>Returns the versions that a tenant has registered: instruments, then metrics, then wording.</summary>
    ValueTask<List<RegisteredVersion>> ListVersionsAsync(string tenant);

    /// <summary>
    /// A new version drops the wording that was registered for the old one. The same version changes nothing, so a
    /// retry does not drop the wording a second time.
    /// </summary>
    Task RegisterInstrumentAsync(Registration registration);

    /// <summary>Registers all the languages, or none.</summary>
    Task RegisterWordingAsync(IReadOnlyList<Registration> languages);

    Task RegisterMetricAsync(Registration registration);
}
