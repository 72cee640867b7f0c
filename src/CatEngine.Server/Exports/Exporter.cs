using System.Text;
using CatEngine.Files.Writing;
using CatEngine.Instruments;
using CatEngine.Server.Fhir;
using CatEngine.Server.Studies;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Reporting;
using CatEngine.Sessions.Studies;

namespace CatEngine.Server.Exports;

/// <summary>Writes stored sessions as a file, a page at a time, for the command and the service alike.</summary>
internal sealed class Exporter(
    ISessionStore store,
    IStudyStore studies,
    SessionReporter reporter,
    InstrumentCatalog catalog,
    TimeProvider clock
)
{
    /// <summary>A session that starts during the export may be left out.</summary>
    /// <param name="afterPage">Called whenever some rows have been written, so that the output can be sent on.</param>
    /// <returns>How many sessions were written or described, and what the user should check.</returns>
    /// <exception cref="InvalidInputException">The job is not well formed, or the sessions do not suit it.</exception>
    public async Task<(int Sessions, List<string> Notes)> ExportAsync(
        ExportJob job,
        Stream output,
        Func<Task>? afterPage = null,
        CancellationToken cancellation = default
    )
    {
        job.Check();
        var run = new Run(job, output, afterPage ?? (() => Task.CompletedTask), cancellation);
        if (job.Table is ExportedTable.Sessions or ExportedTable.Events)
        {
            // The tables of what is stored hold everything, and say what is voided.
            var pages = reporter.PagesAsync(job.Filter with { IncludesVoided = true }, cancellation);
            return (
                job.Table == ExportedTable.Sessions
                    ? await run.WriteAsync(LogTables.Sessions(), pages, page => page)
                    : await run.WriteAsync(LogTables.Events(), pages, page =>
                        page.SelectMany(one => one.Log.Trail().Select(entry => new LogTables.Event(one, entry)))
                    ),
                []
            );
        }

        if (job.Table == ExportedTable.Fhir)
        {
            return (await WriteFhirAsync(run), []);
        }

        var shape = await ExportShape.OfAsync(store, catalog.Documents, job.Filter, clock.Now(), cancellation);
        var held = reporter
            .PagesAsync(job.Filter, cancellation)
            .Select(page => page.FindAll(one => shape.Holds(one.Header)));
        var layout = new StudyLayout();
        layout.Warnings.AddRange(
            shape.WithoutSubject == 0
                ? []
                : [$"{shape.WithoutSubject} sessions have no label subject, and are left out."]
        );
        return job.Table switch
        {
            ExportedTable.Scores => (await run.WriteAsync(TidyTables.Scores(shape), held, page => page), []),
            ExportedTable.Answers => (
                await run.WriteAsync(TidyTables.Answers(shape), held, page => page.SelectMany(TidyTables.AnswersOf)),
                []
            ),
            _ => (await WriteStudyAsync(run, shape, layout), [.. layout.Warnings.Distinct()]),
        };
    }

    private static List<List<SessionReport>> BySide(List<SessionReport> subject) =>
        [
            .. subject
                .GroupBy(one => StudyLayout.KeyOf(one).Side)
                .OrderBy(side => side.Key, StringComparer.Ordinal)
                .Select(side => side.ToList()),
        ];

    private async Task<int> WriteFhirAsync(Run run)
    {
        var count = 0;
        await foreach (var page in reporter.PagesAsync(run.Job.Filter, run.Cancellation))
        {
            foreach (var session in page.Where(one => one.Log.Responses.Count > 0))
            {
                count++;
                run.Output.Write(
                    Encoding.UTF8.GetBytes((await StoredResources.OfAsync(session, catalog.Documents)).Lines())
                );
            }

            await run.AfterPage();
        }

        return count;
    }

    /// <summary>A first pass finds the columns, and any fault, before a byte is written.</summary>
    private async Task<int> WriteStudyAsync(Run run, ExportShape shape, StudyLayout layout)
    {
        var (job, count) = (run.Job, 0);
        if (shape.Tenants.Count > 1)
        {
            throw new InvalidInputException(
                "tenant",
                "these sessions are of several tenants, whose subjects would be mixed. Choose one of: "
                    + $"{Problem.List(shape.Tenants)}."
            );
        }

        var filter = job.Filter with { Tenant = shape.Tenants.FirstOrDefault("") };
        foreach (var key in shape.InstrumentKeys)
        {
            layout.Add(key, await catalog.Documents.GetInstrumentAsync(key));
        }

        var subjects = reporter
            .BySubjectAsync(filter, run.Cancellation)
            .Select(own => own.FindAll(one => shape.Holds(one.Header)));
        await foreach (var series in subjects.SelectMany(BySide))
        {
            count += series.Count;
            layout.Note(series);
            _ = job.Table == ExportedTable.Wide ? WideTable.RowOf(series, job.Repeats) : null;
        }

        var schedule = shape.Studies.OfType<string>().ToList() is [var id]
            ? await studies.FindAsync(filter.Tenant!, id)
            : null;
        layout.Order(
            [
                .. schedule?.InOrder().SelectMany(visit => visit.Tests.Select(test => (visit.Name, test.InstrumentId)))
                    ?? [],
            ],
            job.Baseline
        );
        var wordingOf = await WordingAsync(job, layout, filter.Tenant!);
        var known = subjects.Select(own =>
            own.FindAll(one =>
                one.Log.Responses.Count == 0
                || layout.Cells.Contains((StudyLayout.KeyOf(one).Name, one.Header.Setup.InstrumentId))
            )
        );
        switch (job.Table)
        {
            case ExportedTable.Wide:
                return await run.WriteAsync(WideTable.Columns(layout, shape.Labels), known, own =>
                    BySide(own).Select(series => WideTable.RowOf(series, job.Repeats))
                );
            case ExportedTable.Qs:
                return await WriteQsAsync(run, layout, known, wordingOf);
            case ExportedTable.Items:
                var (columns, rows) = QsTable.Items(layout, QsCodes.Of(layout, job.Codes), wordingOf);
                run.Write(columns, rows);
                return count;
            case ExportedTable.Redcap:
                run.Write(Codebook.RedcapColumns(layout), Codebook.OfWide(layout, shape));
                return count;
            default:
                var scores = new Dictionary<string, IEnumerable<(string, ColumnMeaning)>>();
                foreach (var instrument in layout.Instruments.Keys)
                {
                    var own = await ExportShape.OfAsync(
                        store,
                        catalog.Documents,
                        filter with
                        {
                            InstrumentId = instrument,
                        },
                        clock.Now(),
                        run.Cancellation
                    );
                    scores[instrument] = TidyTables.Scores(own).Meanings;
                }

                run.Write(Codebook.Columns(layout), Codebook.Entries(layout, shape, scores, wordingOf));
                return count;
        }
    }

    private async Task<int> WriteQsAsync(
        Run run,
        StudyLayout layout,
        IAsyncEnumerable<List<SessionReport>> subjects,
        Func<Instrument, Translation?> wordingOf
    )
    {
        var (job, count) = (run.Job, 0);
        var table = new QsTable(layout, QsCodes.Of(layout, job.Codes), job.StudyId!);
        var columns = table.Columns();
        using var writer =
            job.Format == TableFormat.Csv
                ? TableWriter.Create(run.Output, job.Format, columns.Names)
                : new DatasetWriter(run.Output, table.Describe(clock.Now()), job.Format == TableFormat.Xpt);
        await foreach (var own in subjects)
        {
            var sequence = 0;
            foreach (var session in own.Where(one => one.Log.Responses.Count > 0))
            {
                var version = layout.Versions[session.Header.Setup.InstrumentKey];
                var wording = job.Language is null
                    ? await catalog.Documents.FindWordingAsync(version, session.Header)
                    : wordingOf(version);
                var rows = table.RowsOf(session, wording, sequence);
                rows.ForEach(row => columns.Write(writer, row));
                (sequence, count) = (sequence + rows.Count, count + 1);
            }

            await run.AfterPage();
        }

        return count;
    }

    /// <summary>In the job's language, or else in English or the only language, if any is registered.</summary>
    private async Task<Func<Instrument, Translation?>> WordingAsync(ExportJob job, StudyLayout layout, string tenant)
    {
        var found = new Dictionary<Instrument, Translation?>();
        var library = await catalog.GetLibraryAsync(new(tenant, Caller.Operator));
        foreach (var version in layout.Versions.Values.Where(_ => job.Language != "none"))
        {
            var present =
                library.Find(version.Id) is { } own
                && own.AllItems.Select(item => (item.Id, item.Codes))
                    .SequenceEqual(version.AllItems.Select(item => (item.Id, item.Codes)))
                    ? own
                    : version;
            found[version] = present.WordingIn(job.Language ?? present.UsualLanguage());
        }

        return found.GetValueOrDefault;
    }

    private sealed record Run(ExportJob Job, Stream Output, Func<Task> AfterPage, CancellationToken Cancellation)
    {
        public void Write<TRow>(ExportColumns<TRow> columns, IEnumerable<TRow> rows)
            where TRow : class
        {
            using var writer = TableWriter.Create(Output, Job.Format, columns.Names);
            rows.ToList().ForEach(row => columns.Write(writer, row));
        }

        public async Task<int> WriteAsync<TRow>(
            ExportColumns<TRow> columns,
            IAsyncEnumerable<List<SessionReport>> pages,
            Func<List<SessionReport>, IEnumerable<TRow>> rowsOf
        )
            where TRow : class
        {
            using var writer = TableWriter.Create(Output, Job.Format, columns.Names);
            var count = 0;
            await foreach (var page in pages)
            {
                count += page.Count;
                foreach (var row in rowsOf(page))
                {
                    columns.Write(writer, row);
                }

                await AfterPage();
            }

            return count;
        }
    }
}
