using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Files;
using CatEngine.Files.Writing;
using CatEngine.Server.Exports;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Reporting;
using CatEngine.Storage.Catalog;
using CatEngine.Storage.Sessions;

namespace CatEngine.Cli.Commands;

internal sealed class ExportCommand : Subcommand
{
    private readonly Argument<string> what = new Argument<string>("WHAT")
    {
        Description =
            "Tidy scores or answers; wide, by subject, with its codebook or redcap dictionary; CDISC's qs, with "
            + "its items; fhir; or sessions or events, as they are stored.",
    }.AcceptOnlyFromAmong(
        "scores",
        "answers",
        "wide",
        "codebook",
        "redcap",
        "qs",
        "items",
        "fhir",
        "sessions",
        "events"
    );

    private readonly DatabaseOption database = new();
    private readonly TableOutput output = new("csv", "jsonl", "json", "xpt");
    private readonly SessionConditions conditions = new();
    private readonly Option<string> instrument = Common.Text("--instrument", "ID", "Only this instrument's.");
    private readonly Option<string> state = new Option<string>("--state")
    {
        Description = "Only those in this state.",
    }.AcceptOnlyFromAmong("in_progress", "finished", "expired");

    private readonly Option<string> externalId = Common.Text(
        "--external-id",
        "TEXT",
        "Only those with this external id."
    );
    private readonly Option<bool> complete = new("--complete")
    {
        Description = "Only those that reached what their design asks. Use it for an analysis.",
    };
    private readonly Option<string> baseline = Common.Text(
        "--baseline",
        "VISIT",
        "For wide and qs: the visit that comes first."
    );
    private readonly Option<string> repeats = new Option<string>("--repeats")
    {
        Description = "For wide: which of two results for one cell to keep.",
    }.AcceptOnlyFromAmong("first", "last");
    private readonly Option<string> studyId = Common.Text("--study-id", "ID", "For qs: the value of STUDYID.");
    private readonly Option<string> codes = Common.Text(
        "--codes",
        "FILE",
        "For qs: the sponsor's codes, as an edited table of items."
    );
    private readonly Option<string> language = Common.Text(
        "--language",
        "TAG|none",
        "For qs, items and codebook: that of the answers' labels."
    );
    private readonly Setting instruments = Setting.Instruments();

    public ExportCommand(Terminal terminal)
        : base(
            terminal,
            "export",
            "Write stored scores, answers or audit trails, for a statistician, a sponsor or a record.",
            "export scores --instrument oks --complete --database trial.db --output scores.csv"
        ) =>
        Add([
            what,
            database,
            .. output.All,
            instrument,
            complete,
            state,
            externalId,
            .. conditions.All,
            baseline,
            repeats,
            studyId,
            codes,
            language,
            instruments,
        ]);

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var filter = conditions.Read(
            parsed,
            new(Tenant: null)
            {
                InstrumentId = parsed.GetValue(instrument),
                State = parsed.GetValue(state) is { } name
                    ? Enum.Parse<SessionState>(name.Replace("_", "", StringComparison.Ordinal), ignoreCase: true)
                    : null,
                ExternalId = parsed.GetValue(externalId),
                Complete = parsed.GetValue(complete) ? true : null,
            }
        );

        var table = Enum.Parse<ExportedTable>(parsed.GetRequiredValue(what), ignoreCase: true);
        if (table == ExportedTable.Scores && filter.InstrumentId is null)
        {
            throw new UsageException("The scores have a column for each item of one instrument. Pass --instrument ID.");
        }

        output.FollowsName = table is not (ExportedTable.Sessions or ExportedTable.Events);
        var format = output.Format(parsed) ?? default;
        var job = new ExportJob(
            table,
            filter,
            (table, format) is (ExportedTable.Fhir, TableFormat.Csv) ? TableFormat.Jsonl : format
        )
        {
            Baseline = parsed.GetValue(baseline),
            Repeats = parsed.GetValue(repeats),
            StudyId = parsed.GetValue(studyId),
            Codes = parsed.GetValue(codes) is { } path ? Terminal.ReadAll(path) : null,
            Language = parsed.GetValue(language),
        };
        UsageException.From(job.Check);
        var library = DefinitionFiles.LoadLibrary(instruments.Read(parsed, Terminal));
        using var opened = database.Open(parsed, Terminal);
        using var file = output.Open(parsed, Terminal, opened.Name, parsed.GetValue(codes));
        var store = new SqlSessionStore(opened);
        var catalog = new InstrumentCatalog(new SqlCatalogStore(opened), library, TimeProvider.System);
        var exporter = new Exporter(
            store,
            new SqlStudyStore(opened, TimeProvider.System),
            new SessionReporter(store, catalog, TimeProvider.System),
            catalog,
            TimeProvider.System
        );
        var (count, notes) = await ExportAsync(exporter, job, file.Stream);
        file.Commit();
        Terminal.Error.WriteLine($"Sessions exported: {count}.");
        Terminal.Warn(notes);
        if (count == 0)
        {
            await WarnOfUnknownNamesAsync(store, filter);
        }

        return ExitCode.Done;
    }

    private static async Task<(int, List<string>)> ExportAsync(Exporter exporter, ExportJob job, Stream output)
    {
        try
        {
            return await exporter.ExportAsync(job, output);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException([
                .. error.Problems.Select(one => one.Field == "" ? one : one with { Field = $"--{one.Field}" }),
            ]);
        }
        catch (TableException error) when (error.Option == "format")
        {
            throw new TableException(
                $"{error.Message} End the output's name in .json, or change the text: an answer's by --language, "
                    + "and a name by --codes."
            );
        }
    }

    private async Task WarnOfUnknownNamesAsync(SqlSessionStore store, SessionFilter filter)
    {
        if (filter.Tenant is { } name && await IsEmpty(new(name)))
        {
            Terminal.Warn($"the tenant {Problem.Quote(name)} has no sessions at all. Check --tenant.");
        }
        else if (filter.InstrumentId is { } id && await IsEmpty(new(filter.Tenant) { InstrumentId = id }))
        {
            Terminal.Warn($"no session at all has the instrument {Problem.Quote(id)}. Check --instrument.");
        }

        async Task<bool> IsEmpty(SessionFilter wider) => await store.ListHeadersAsync(wider, null, 1, default) is [];
    }
}
