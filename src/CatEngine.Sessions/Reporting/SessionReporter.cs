using System.Runtime.CompilerServices;
using CatEngine.Adaptive;
using CatEngine.Sessions.Catalog;

namespace CatEngine.Sessions.Reporting;

/// <summary>
/// Turns logs into reports. A finished session needs only what is stored, so its instrument is not even parsed.
/// </summary>
internal sealed class SessionReporter(ISessionStore store, InstrumentCatalog catalog, TimeProvider clock)
{
    // Most sessions share one of a few designs. A parsed one is several times the size of its text.
    private readonly BoundedCache<string, Design> designs = new(maxBytes: 4 << 20);

    /// <summary>Returns one page. An instrument that cannot be read hides none of its sessions.</summary>
    /// <exception cref="InvalidInputException">A condition of the filter is not well formed.</exception>
    public async ValueTask<List<SessionReport>> ListAsync(SessionFilter filter, string? afterId, int count)
    {
        filter.Check();
        var now = clock.Now();
        var reports = new List<SessionReport>();
        var stored = filter.Complete == true ? filter with { State = filter.State ?? SessionState.Finished } : filter;
        var size = filter.Complete is null ? count : Math.Max(count, 200);
        var isLast = false;
        while (!isLast && reports.Count < count)
        {
            var page = await store.ListAsync(stored, afterId, size, now);
            (isLast, afterId) = (page.Count < size, page.LastOrDefault()?.Id);
            for (var at = 0; at < page.Count && reports.Count < count; at++)
            {
                var report = await FillIfReadableAsync(await StoredPartAsync(page[at], now));
                reports.AddRange(filter.Complete == !report.IsComplete ? [] : [report]);
            }
        }

        return reports;
    }

    /// <summary>Only a report can tell whether a session is complete, so with that condition all are read.</summary>
    public async ValueTask<int> CountAsync(SessionFilter filter)
    {
        if (filter.Complete is null)
        {
            return await store.CountAsync(filter, ofVisits: false, clock.Now());
        }

        var count = 0;
        await foreach (var page in PagesAsync(filter))
        {
            count += page.Count;
        }

        return count;
    }

    /// <summary>All that meet the filter, in bounded memory.</summary>
    public async IAsyncEnumerable<List<SessionReport>> PagesAsync(
        SessionFilter filter,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        const int size = 500;
        for (string? after = null; await ListAsync(filter, after, size) is [.., var last] page; after = last.Log.Id)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return page;
            if (page.Count < size)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Each subject's sessions, by assessment date. A few hundred subjects are in memory at a time.
    /// </summary>
    /// <param name="filter">It names the tenant.</param>
    public async IAsyncEnumerable<List<SessionReport>> BySubjectAsync(
        SessionFilter filter,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        for (
            var after = "";
            await store.ListSubjectsAsync(filter.Tenant!, after, count: 100) is [.., var last];
            after = last
        )
        {
            var found = new List<SessionReport>();
            await foreach (var page in PagesAsync(filter with { Subjects = (after, last) }, cancellation))
            {
                found.AddRange(page);
                if (found.Count > 50_000)
                {
                    throw new RefusedException(
                        Refusal.LimitReached,
                        "label",
                        "too many sessions share a subject for it to be one person. Export fewer."
                    );
                }
            }

            foreach (
                var own in found
                    .GroupBy(one => one.Header.Tags.Labels["subject"])
                    .OrderBy(own => own.Key, StringComparer.Ordinal)
            )
            {
                yield return [.. own.OrderBy(one => one.Log.AssessmentDate)];
            }
        }
    }

    /// <param name="needsItem">Whether to refuse, rather than give a pending item by its id alone.</param>
    /// <exception cref="RefusedException">The pending item is needed, and its instrument cannot be read.</exception>
    public async ValueTask<SessionReport> ReportAsync(SessionLog log, bool needsItem = true)
    {
        var report = await StoredPartAsync(log, clock.Now());
        return needsItem && report.State == SessionState.InProgress
            ? await FillAsync(report)
            : await FillIfReadableAsync(report);
    }

    private async ValueTask<SessionReport> StoredPartAsync(SessionLog log, DateTimeOffset now)
    {
        var (setup, state) = (log.Header.Setup, log.StateAt(now));
        var outcome =
            state == SessionState.Expired
                ? log.Outcome with
                {
                    NextItemId = null,
                    NextItemChance = null,
                    StopReason = StopReason.Expired,
                }
                : log.Outcome;
        var design = designs.Find(setup.Design)
            ?? designs.Add(setup.Design, DesignJson.Parse(setup.Design), 500 + 10L * setup.Design.Length);
        return new(log, state, outcome, await catalog.Documents.GetOutlineAsync(setup.InstrumentKey), design);
    }

    private async ValueTask<SessionReport> FillIfReadableAsync(SessionReport report)
    {
        try
        {
            return await FillAsync(report);
        }
        catch (RefusedException error) when (error.Refusal == Refusal.StoredDocumentInvalid)
        {
            return report;
        }
    }

    /// <summary>
    /// Adds what needs the instrument: the pending item, or what was not stored of a test that is over.
    /// </summary>
    private async ValueTask<SessionReport> FillAsync(SessionReport report)
    {
        var (setup, outcome) = (report.Header.Setup, report.Outcome);
        if (outcome.StopReason is { } reason)
        {
            if (outcome.Final is not null && report.Log.IsComplete() is not null)
            {
                return report;
            }

            var test = await catalog.Documents.GetTestAsync(setup);
            return report with
            {
                Outcome = outcome.Final is null ? outcome.EndedBy(reason, test, report.Log.Responses) : outcome,
                IsComplete = report.Log.IsComplete(test),
            };
        }

        var instrument = await catalog.Documents.GetInstrumentAsync(setup.InstrumentKey);
        var wording = await catalog.Documents.FindWordingAsync(instrument, report.Header);
        var next = instrument.FindAnyItem(outcome.NextItemId);
        return report with
        {
            NextItem = next,
            Wording = wording,
            SkipVoidsScore = next is not null && instrument.Form.SkipLosesScore(next, report.Log.Responses),
        };
    }
}
