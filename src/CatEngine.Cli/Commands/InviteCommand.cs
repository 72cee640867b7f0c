using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Files;
using CatEngine.Server.Access;
using CatEngine.Server.Messages;
using CatEngine.Server.Studies;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Visits;
using CatEngine.Storage.Catalog;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Keys;
using CatEngine.Storage.Sessions;

namespace CatEngine.Cli.Commands;

internal sealed class InviteCommand : Subcommand
{
    private readonly Argument<string> schedule = new("SCHEDULE") { Description = "A JSON file of the study's visits." };
    private readonly Argument<string> patients = new("PATIENTS")
    {
        Description = "A table with subject, the schedule's date column, and perhaps side and language.",
    };
    private readonly Option<string> baseUrl = new("--base-url")
    {
        HelpName = "URL",
        Required = true,
        Description = "Where patients reach the server.",
    };
    private readonly Option<string[]> label = Common.Repeatable(
        "--label",
        "COLUMN",
        "Also store this column, such as a trial's arm."
    );
    private readonly Option<string> dateOrder = new Option<string>("--date-order")
    {
        Description = "Whether 03/04/2030 has the day or the month first.",
    }.AcceptOnlyFromAmong("dmy", "mdy");
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Show what would be done, and stop." };
    private readonly Option<bool> yes = new("--yes") { Description = "At a terminal, go on without asking." };
    private readonly Option<bool> replaceVoided = new("--replace-voided")
    {
        Description = "Make new visits in place of voided ones.",
    };
    private readonly Option<string> tenant = Common.Text(
        "--tenant",
        "NAME",
        "Whose study it is, if the keys have several tenants."
    );
    private readonly Setting instruments = Setting.Instruments();
    private readonly DatabaseOption database = new();
    private readonly TableOutput output = new("csv", "json", "jsonl") { FollowsName = true };
    private readonly ReadingOptions reading = new();

    public InviteCommand(Terminal terminal)
        : base(
            terminal,
            "invite",
            "Give each patient in a table a study's visits, and write their links.",
            "invite docs/examples/schedule.json docs/examples/patients.csv --base-url http://localhost:8080 "
                + "--database knees.db --output links.xlsx"
        ) =>
        Add([
            schedule,
            patients,
            baseUrl,
            database,
            .. output.All,
            dryRun,
            yes,
            label,
            dateOrder,
            replaceVoided,
            tenant,
            instruments,
            .. reading.Layout,
        ]);

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var (planPath, listPath, clock) = (
            parsed.GetRequiredValue(schedule),
            parsed.GetRequiredValue(patients),
            TimeProvider.System
        );
        var page = UsageException.From(() => Links.PageAt(parsed.GetRequiredValue(baseUrl)));
        var given = DefinitionFiles.Read(planPath, json =>
            ((V1.Schedule)StrictJson.Parse(json, V1.Schedule.Descriptor)).Checked()
        );
        var content = Terminal.ReadAll(listPath);
        var library = DefinitionFiles.LoadLibrary(instruments.Read(parsed, Terminal));
        var format = output.Format(parsed) ?? default;
        using var opened = database.Open(parsed, Terminal, create: true);
        using var file = output.Open(parsed, Terminal, planPath, listPath, opened.Name);
        var (keys, catalog) = (
            new KeyStore(opened, clock),
            new InstrumentCatalog(new SqlCatalogStore(opened), library, clock)
        );
        var (inviter, caller) = (
            InviterOf(opened, catalog, clock),
            new Caller(await TenantAsync(parsed, keys), Caller.Operator)
        );
        var options = new InviteOptions(
            reading.Read(parsed).Table,
            parsed.List(label),
            parsed.GetValue(dateOrder),
            parsed.GetValue(replaceVoided)
        );
        var plan = await Naming(planPath, () => inviter.CheckAsync(caller, given));
        var invitation = await Naming(InputFile.NameOf(listPath), () =>
            inviter.PlanAsync(caller, plan, content, options)
        );
        var summary = invitation.Summary();
        summary.Plan.ToList().ForEach(Terminal.Error.WriteLine);
        Terminal.Warn(summary.Warnings);
        if (parsed.GetValue(dryRun) || (summary.Added + summary.Amended > 0 && !parsed.GetValue(yes) && !IsConfirmed()))
        {
            Terminal.Error.WriteLine("Nothing was changed.");
            return ExitCode.Done;
        }

        await catalog.StoreServedAsync();
        await inviter.ApplyAsync(invitation);
        new Links(page, new TokenSigner(await keys.GetTokenSecretAsync()), Caller.Operator).Write(
            invitation,
            file.Stream,
            format
        );
        file.Commit();
        Terminal.Error.WriteLine("Done. Whoever has a link can answer that visit, so keep the table safe.");
        return ExitCode.Done;
    }

    private static Inviter InviterOf(Database opened, InstrumentCatalog catalog, TimeProvider clock)
    {
        var (sessionStore, store) = (new SqlSessionStore(opened), new SqlVisitStore(opened));
        var sessions = new SessionKeeper(sessionStore, catalog, clock);
        var visits = new VisitKeeper(store, sessions, catalog, clock);
        return new(
            new SqlStudyStore(opened, clock),
            store,
            visits,
            new(store, sessionStore, visits, sessions, catalog, clock),
            catalog,
            clock
        );
    }

    private static async Task<T> Naming<T>(string file, Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (TableException error) when (!error.IsUsage)
        {
            throw new TableException($"{file}: {error.Message}", error.Option);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException([.. error.Problems.Select(one => new Problem(file, $"{one}"))]);
        }
    }

    /// <summary>A study under a tenant that no key has could be seen by nobody.</summary>
    private async Task<string> TenantAsync(ParseResult parsed, KeyStore keys)
    {
        var known = (await keys.ListAsync())
            .Select(key => key.Tenant)
            .Distinct()
            .DefaultIfEmpty(Caller.Local.Tenant)
            .ToList();
        return (parsed.GetValue(tenant), known) switch
        {
            (null, [var only]) => only,
            ({ } name, _) when known.Contains(name) => name,
            _ => throw new UsageException(
                $"--tenant: give one of this database's tenants: {Problem.List(known)}. To add one, make a key for it."
            ),
        };
    }

    private bool IsConfirmed()
    {
        if (!Terminal.IsInteractive || Console.IsInputRedirected)
        {
            return true;
        }

        Terminal.Error.Write("Go on? [y/N] ");
        return Console.ReadLine()?.Trim().ToLowerInvariant() is "y" or "yes";
    }
}
