using CatEngine.Sessions.Catalog;

namespace CatEngine.Sessions.Reporting;

/// <summary>
/// Stores the final scores of sessions that finished in storage format 1, which kept only the EAP. Until then they are
/// computed when read. It works a page at a time and keeps its place, so it can be stopped at any moment.
/// </summary>
internal sealed class ResultBackfill(ISessionStore store, InstrumentCatalog catalog)
{
    private const int PageSize = 200;

    /// <summary>Returns false once there is nothing left to do.</summary>
    public async Task<bool> StorePageAsync()
    {
        if (await store.GetBackfillPlaceAsync() is not { } afterId)
        {
            return false;
        }

        var finished = new SessionFilter(Tenant: null) { State = SessionState.Finished };
        var page = await store.ListAsync(finished, afterId, PageSize, now: default);
        var results = new List<(SessionLog, FinalScores)>();
        foreach (var log in page.Where(log => log.Outcome.Final is null))
        {
            try
            {
                var test = await catalog.Documents.GetTestAsync(log.Header.Setup);
                results.Add((log, log.Outcome.EndedBy(log.Outcome.StopReason!.Value, test, log.Responses).Final!));
            }
            catch (RefusedException error) when (error.Refusal == Refusal.StoredDocumentInvalid)
            {
                // The session keeps its EAP and its answers.
            }
        }

        await store.BackfillAsync(results, place: page.LastOrDefault()?.Id);
        return page.Count > 0;
    }
}
