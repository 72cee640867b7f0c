using CatEngine.Files;
using CatEngine.Files.Patients;
using CatEngine.Server.Messages;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Studies;
using CatEngine.Sessions.Visits;
using Google.Protobuf;
using Schedule = CatEngine.V1.Schedule;

namespace CatEngine.Server.Studies;

/// <summary>
/// Brings a study's visits into line with its schedule and a list of patients, for the command and the service alike.
/// Each visit is a transaction of its own, so a run that was cut short is finished by running it again.
/// </summary>
internal sealed class Inviter(
    IStudyStore studies,
    IVisitStore store,
    VisitKeeper visits,
    VisitEditor editor,
    InstrumentCatalog catalog,
    TimeProvider clock
)
{
    public const int MaxVisits = 200_000;

    // Enough writes at once for many to share each commit.
    private const int AtOnce = 128;

    /// <summary>Returns the schedule with its id.</summary>
    /// <param name="field">Where the schedule is in a request, or empty for a file.</param>
    /// <exception cref="InvalidInputException">The schedule is faulty.</exception>
    public async Task<Schedule> CheckAsync(Caller caller, Schedule given, string field = "")
    {
        var place = field;
        try
        {
            var schedule = given.Checked();
            foreach (var (at, visit) in schedule.Visits.Index())
            {
                place = $"{field}.visits[{at}]".TrimStart('.');
                await catalog.PlanAsync(caller, visit.Tests, schedule.Language.NullIfEmpty());
            }

            return schedule;
        }
        catch (InvalidInputException error) when (place != "")
        {
            throw error.Under(place);
        }
        catch (RefusedException error) when (error.Refusal == Refusal.InstrumentNotFound)
        {
            throw new InvalidInputException([error.Problem]).Under(place);
        }
    }

    /// <summary>Reads and checks everything, and changes nothing.</summary>
    public async Task<Invitation> PlanAsync(Caller caller, Schedule schedule, byte[] content, InviteOptions options)
    {
        if (
            options.Labels.FirstOrDefault(name => Invitation.IsOwnLabel(name) || name == schedule.DateColumn) is { } own
        )
        {
            throw TableException.Usage(
                "labels",
                $"{Problem.Quote(own)} is stored already, and cannot be a further label."
            );
        }

        var list = new PatientList(content, options.Table, schedule.DateColumn, options.Labels, options.DateOrder);
        if ((long)list.All.Count * schedule.Visits.Count > MaxVisits)
        {
            throw new TableException($"these rows have more than {MaxVisits} visits. Split the file.");
        }

        var earlier = await studies.FindAsync(caller.Tenant, schedule.Id);
        var invitation = new Invitation(caller, schedule, list, []) { IsNewStudy = earlier is null };
        var stored = await ListAsync(caller, schedule.Id);
        var languages = new Dictionary<string, List<string>>();
        foreach (var visit in schedule.Visits)
        {
            languages[visit.Name] = Starts.SharedLanguages(
                (await catalog.PlanAsync(caller, visit.Tests, null)).ConvertAll(plan => plan.Test.Instrument)
            );
        }

        var planner = new InvitationPlanner(invitation, options, languages, clock.Now());
        planner.Plan(stored, earlier);
        foreach (
            var fresh in invitation
                .Visits.Select(all => Array.FindAll(all, visit => visit.IsNew))
                .Where(all => all.Length > 0)
        )
        {
            // A patient who was erased and is still in the file must not come back.
            if (earlier is not null && await store.WasErasedAsync(caller.Tenant, RequestOf(schedule, fresh[0].Key, 0)))
            {
                Array.ForEach(fresh, visit => visit.Absence = "erased");
            }
        }

        planner.Warn();
        await (earlier is null ? WarnOfOtherStudiesAsync(invitation) : Task.CompletedTask);
        return invitation;
    }

    public async Task ApplyAsync(Invitation invitation, CancellationToken cancellation = default)
    {
        var (caller, schedule) = (invitation.Caller, invitation.Schedule);
        invitation.Summary();
        await studies.SaveAsync(caller.Tenant, schedule.Id, JsonFormatter.Default.Format(schedule));
        await EachAsync(
            invitation.Visits,
            async own =>
            {
                foreach (var visit in own)
                {
                    if (visit.IsNew)
                    {
                        await StartAsync(caller, schedule, visit);
                    }
                    else if (visit.Amendment() is { } amendment)
                    {
                        visit.Stored = StoredVisit.Of(
                            await AmendAsync(caller, visit.Stored!.Log.Id, amendment),
                            clock.Now()
                        );
                    }

                    visit.Stored = visit.Stored is { NeedsLink: true } open
                        ? await WithTokenNotedAsync(caller, open)
                        : visit.Stored;
                }
            },
            cancellation
        );
    }

    /// <summary>
    /// The visits that are due or begun, with the overdue ones marked. Those that close soonest come first.
    /// </summary>
    public async Task<List<(StoredVisit Visit, bool IsOverdue)>> ListOpenAsync(
        Caller caller,
        Schedule schedule,
        bool overdueOnly,
        CancellationToken cancellation
    )
    {
        var now = clock.Now();
        var open = (await ListAsync(caller, schedule.Id))
            .Where(visit => visit.Status is VisitStatus.Due or VisitStatus.Begun)
            .Select(visit =>
                (
                    Visit: visit,
                    IsOverdue: StoredVisit.IsOverdue(visit.Status, visit.Log.OpensAt, visit.Log.ExpiresAt, now)
                )
            )
            .Where(one => one.IsOverdue || !overdueOnly)
            .OrderBy(one => one.Visit.Log.ExpiresAt)
            .ToList();
        var noted = open.ToArray();
        await EachAsync(
            Enumerable.Range(0, noted.Length),
            async at => noted[at].Visit = await WithTokenNotedAsync(caller, noted[at].Visit),
            cancellation
        );
        return [.. noted];
    }

    private static Task EachAsync<T>(IEnumerable<T> all, Func<T, Task> work, CancellationToken cancellation) =>
        Parallel.ForEachAsync(
            all,
            new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = cancellation },
            async (one, _) => await work(one)
        );

    private static string RequestOf(Schedule schedule, VisitKey key, int attempt) =>
        Hashes.Of(string.Join('\n', "invite", schedule.Id, key.Subject, key.Side, key.Name, attempt));

    private async Task<List<StoredVisit>> ListAsync(Caller caller, string study)
    {
        var (found, now) = (new List<StoredVisit>(), clock.Now());
        var logs = (await studies.ListVisitsAsync(caller.Tenant, study)).ToDictionary(log => log.Id);
        await studies.ReadTestsAsync(caller.Tenant, study, tests =>
            found.AddRange(logs.TryGetValue(tests[0].VisitId, out var log) ? [StoredVisit.Of(log, tests, now)] : [])
        );
        return found;
    }

    /// <summary>A changed title would otherwise invite everybody a second time, unnoticed.</summary>
    private async Task WarnOfOtherStudiesAsync(Invitation invitation)
    {
        var subjects = invitation.Patients.All.Select(one => one.Subject).ToHashSet();
        foreach (var (id, _) in await studies.ListAsync(invitation.Caller.Tenant))
        {
            var shared = new HashSet<string>();
            await studies.ReadTestsAsync(invitation.Caller.Tenant, id, tests =>
                shared.UnionWith(subjects.Contains(tests[0].Key.Subject) ? [tests[0].Key.Subject] : [])
            );
            invitation.Warnings.AddRange(
                shared.Count == 0
                    ? []
                    :
                    [
                        $"this is a new study, but {shared.Count} of its subjects are in the study {id}. If it is "
                            + $"that one, give the schedule the id {id}.",
                    ]
            );
        }
    }

    /// <summary>A visit keeps its tests, which may lack a language that the schedule's present ones have.</summary>
    private async Task<Visit> AmendAsync(Caller caller, string id, Amendment amendment)
    {
        try
        {
            return await editor.AmendAsync(caller, id, amendment);
        }
        catch (InvalidInputException error) when (error.Problems[0].Field == "language")
        {
            return await editor.AmendAsync(caller, id, amendment with { Language = null });
        }
    }

    private async Task<StoredVisit> WithTokenNotedAsync(Caller caller, StoredVisit visit) =>
        visit.Log.HasTokenFrom(caller)
            ? visit
            : StoredVisit.Of(await visits.NoteTokenAsync(caller, visit.Log.Id), clock.Now());

    /// <summary>
    /// The request id follows from the visit, so two runs at once make it once. An id whose visit has since been
    /// voided, or given to another subject, is passed over.
    /// </summary>
    private async Task StartAsync(Caller caller, Schedule schedule, PlannedVisit visit)
    {
        var (subject, side, name) = visit.Key;
        var labels = new Dictionary<string, string>
        {
            ["subject"] = subject,
            ["side"] = side,
            ["visit"] = name,
            ["study"] = schedule.Id,
        }
            .Concat(visit.Labels)
            .Where(one => one.Value != "")
            .ToDictionary();
        for (
            var attempt = 0;
            visit.Stored is null || visit.Stored.Key != visit.Key || visit.Stored.Status == VisitStatus.Voided;
            attempt++
        )
        {
            var (request, language) = (RequestOf(schedule, visit.Key, attempt), visit.Language.NullIfEmpty());
            try
            {
                var started = await visits.StartAsync(
                    caller,
                    new(language, null, labels, request, request),
                    _ => visit.Terms with { Study = schedule.Id },
                    () => catalog.PlanAsync(caller, visit.Scheduled.Tests, language)
                );
                visit.Stored = StoredVisit.Of(started, clock.Now());
            }
            catch (RefusedException error) when (error.Refusal == Refusal.SessionErased)
            {
                (visit.Stored, visit.Absence) = (null, "erased");
                return;
            }
        }
    }
}
