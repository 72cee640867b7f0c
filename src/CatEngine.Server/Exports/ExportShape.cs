using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;

namespace CatEngine.Server.Exports;

/// <summary>What decides a tidy export's columns. It is gathered from the sessions' headers in a first pass.</summary>
internal sealed class ExportShape
{
    public const int MaxLabels = 1000;

    private const int PageSize = 5000;

    private readonly Dictionary<string, InstrumentOutline> instruments = [];

    public SortedSet<string> Labels { get; } = new(StringComparer.Ordinal);

    /// <summary>The versions of the instrument, oldest session first.</summary>
    public IEnumerable<InstrumentOutline> Instruments => instruments.Values;

    public IEnumerable<string> InstrumentKeys => instruments.Keys;

    public SortedSet<EstimationMethod> FinalEstimates { get; } = [];

    public HashSet<string> Tenants { get; } = [];

    public HashSet<string?> Studies { get; } = [];

    public int WithoutSubject { get; private set; }

    public bool HasPersonFit { get; private set; }

    /// <exception cref="RefusedException">The labels have more names than a table can have columns.</exception>
    public static async Task<ExportShape> OfAsync(
        ISessionStore store,
        DocumentCache documents,
        SessionFilter filter,
        DateTimeOffset now,
        CancellationToken cancellation
    )
    {
        var shape = new ExportShape();
        for (
            string? after = null;
            await store.ListHeadersAsync(filter, after, PageSize, now) is [.., var last] page;
            after = last.Id
        )
        {
            cancellation.ThrowIfCancellationRequested();
            shape.Tenants.UnionWith(page.Select(header => header.Tenant));
            shape.Studies.UnionWith(page.Select(header => header.Study));
            shape.WithoutSubject += page.Count(header => header.Tags.Labels.GetValueOrDefault("subject", "") == "");
            shape.Labels.UnionWith(page.SelectMany(header => header.Tags.Labels.Keys));
            if (shape.Labels.Count > MaxLabels)
            {
                throw new RefusedException(
                    Refusal.LimitReached,
                    "label",
                    $"these sessions' labels have more than {MaxLabels} names. Export fewer, "
                        + "or export the table sessions."
                );
            }

            foreach (
                var key in page.Select(header => header.Setup.InstrumentKey)
                    .Where(key => !shape.instruments.ContainsKey(key))
            )
            {
                shape.instruments[key] = await documents.GetOutlineAsync(key);
            }

            var designs = page.Select(header => header.Setup.Design)
                .Where(text => text.Contains("finalEstimates", StringComparison.Ordinal));
            shape.HasPersonFit |= page.Exists(header =>
                header.Setup.Design.Contains("\"personFit\":true", StringComparison.Ordinal)
            );
            shape.FinalEstimates.UnionWith(
                designs.Distinct().SelectMany(text => DesignJson.Parse(text).FinalEstimates ?? [])
            );
        }

        return shape;
    }

    /// <summary>
    /// False for a session that was stored after the first pass, and needs a column that there is not.
    /// </summary>
    public bool Holds(SessionHeader session) =>
        instruments.ContainsKey(session.Setup.InstrumentKey) && session.Tags.Labels.Keys.All(Labels.Contains);
}
