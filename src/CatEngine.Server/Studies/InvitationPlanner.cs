using CatEngine.Files.Patients;
using CatEngine.Sessions;
using CatEngine.Sessions.Visits;
using Schedule = CatEngine.V1.Schedule;

namespace CatEngine.Server.Studies;

/// <summary>
/// Matches a list of patients with a study's stored visits, and refuses whatever would give someone two.
/// </summary>
/// <param name="languages">By visit, those in which all its tests have wording.</param>
internal sealed class InvitationPlanner(
    Invitation invitation,
    InviteOptions options,
    Dictionary<string, List<string>> languages,
    DateTimeOffset now
)
{
    private readonly Schedule schedule = invitation.Schedule;
    private readonly List<Problem> problems = [];
    private readonly List<(string Text, string About)> warnings = [];

    /// <exception cref="InvalidInputException">Some rows, or the schedule, do not fit what is stored.</exception>
    public void Plan(List<StoredVisit> stored, Schedule? earlier)
    {
        var standing = stored.FindAll(visit => visit.Status != VisitStatus.Voided);
        foreach (var old in earlier?.Visits.Where(old => standing.Exists(visit => visit.Key.Name == old.Name)) ?? [])
        {
            var same = schedule.Visits.FirstOrDefault(visit => visit.Name == old.Name);
            problems.Require(
                same is not null,
                "schedule",
                $"patients have the visit {Problem.Quote(old.Name)}, so keep it, under that name."
            );
            WarnIf(
                same?.Tests.Equals(old.Tests) == false,
                "visits that exist keep their tests, and only new patients get the changed ones",
                old.Name
            );
        }

        var bySubject = stored.ToLookup(visit => PatientList.Likeness(visit.Key.Subject));
        var listed = invitation.Patients.All.Select(one => (one.Subject, one.Side)).ToHashSet();
        var renamed = standing.Where(visit => visit.IsRenamed).ToLookup(visit => (visit.Last.Subject, visit.Last.Side));
        foreach (
            var name in standing
                .SelectMany(visit => visit.Last.Labels.Skip(1))
                .Select(label => label.Split('=')[0])
                .Distinct()
        )
        {
            WarnIf(
                !options.Labels.Contains(name),
                "earlier visits have these labels, which new ones will lack unless you store their columns again",
                name
            );
        }

        foreach (var patient in invitation.Patients.All)
        {
            var (theirs, place) = (bySubject[PatientList.Likeness(patient.Subject)].ToList(), $"row {patient.Row}");
            var own = theirs.FindAll(visit => (visit.Key.Subject, visit.Key.Side) == (patient.Subject, patient.Side));
            foreach (
                var gone in renamed[(patient.Subject, patient.Side)]
                    .Where(visit => !listed.Contains((visit.Key.Subject, visit.Key.Side)))
            )
            {
                problems.Require(
                    false,
                    place,
                    $"a visit of this row was amended to {NameOf(gone.Key.Subject, gone.Key.Side)}. Correct the "
                        + "row, or amend the visit back."
                );
            }

            foreach (
                var old in own.Where(visit => visit.IsRenamed)
                    .Select(visit => (visit.Last.Subject, visit.Last.Side))
                    .Where(old => !listed.Contains(old))
            )
            {
                problems.Require(
                    !bySubject[PatientList.Likeness(old.Subject)]
                        .Any(visit => (visit.Key.Subject, visit.Key.Side) == old && visit.Status != VisitStatus.Voided),
                    place,
                    $"only some visits of {NameOf(old.Subject, old.Side)} were amended to this subject and side. "
                        + "Amend or void the others too."
                );
            }

            // Someone who has left the study gets no visit for a second side either, unless only one side was
            // withdrawn.
            var left = (own.Count > 0 ? own : theirs).ToLookup(visit => visit.Log.Has(VisitEventKind.Withdrawn));
            var isWithdrawn = left[true].Any() && left[false].All(visit => visit.Status == VisitStatus.Voided);
            if (
                own.Count == 0
                && theirs.Find(visit => visit.Status != VisitStatus.Voided)?.Key is var (subject, side, _)
            )
            {
                problems.Require(
                    subject == patient.Subject,
                    place,
                    $"the study has {Problem.Quote(subject)}. If {Problem.Quote(patient.Subject)} is the same "
                        + "patient, spell it so. If not, make it differ more."
                );
                problems.Require(
                    side == "" == (patient.Side == ""),
                    place,
                    $"the study has {Problem.Quote(subject)} with {(side == "" ? "no side" : $"the side {side}")}. "
                        + "Give the same here, or amend those visits first."
                );
                WarnIf(
                    !isWithdrawn && !listed.Contains((subject, side)),
                    "these get a second side. If the first was a mistake, void its visits",
                    subject
                );
            }

            invitation.Visits.Add([.. schedule.InOrder().Select(visit => Plan(patient, visit, own, isWithdrawn))]);
        }

        InvalidInputException.ThrowIfAny([.. problems.Distinct()]);
    }

    /// <summary>Gives the warnings, once it is known which visits will be made.</summary>
    public void Warn()
    {
        foreach (var visit in invitation.Visits.SelectMany(own => own).Where(visit => visit.IsNew))
        {
            WarnIf(
                visit.Terms.ExpiresAt <= now,
                "a window has already closed for these, so it counts as missed unless you enter a paper form",
                visit.Key.Subject
            );
            WarnIf(
                visit.Language == "",
                "patients will see only each question's topic. Load wording for every test, and then give this "
                    + "list again (the command needs the same --instruments as the server). The visits",
                visit.Key.Name
            );
        }

        invitation.Warnings.AddRange(
            warnings.GroupBy(one => one.Text, one => one.About).Select(same => $"{same.Key}: {Invitation.Named(same)}.")
        );
    }

    private static string NameOf(string subject, string side) => $"{Problem.Quote(subject)} {side}".TrimEnd();

    private PlannedVisit Plan(Patient patient, V1.ScheduledVisit scheduled, List<StoredVisit> own, bool isWithdrawn)
    {
        var labels = new Dictionary<string, string> { [schedule.DateColumn] = patient.Date?.Iso() ?? "" };
        options.Labels.Zip(patient.Labels).ToList().ForEach(one => labels[one.First] = one.Second);
        var same = own.FindAll(visit => visit.Key.Name == scheduled.Name);
        var visit = new PlannedVisit(
            new(patient.Subject, patient.Side, scheduled.Name),
            scheduled,
            patient.Date,
            schedule.Zone(),
            LanguageOf(patient, languages[scheduled.Name]),
            labels
        )
        {
            NamesLanguage = patient.Language + schedule.Language != "",
            Stored = same.Find(one => one.Status != VisitStatus.Voided)
                ?? (options.ReplacesVoided ? null : same.LastOrDefault()),
        };
        visit.Absence =
            visit.Stored is not null ? null
            : isWithdrawn ? "withdrawn"
            : patient.Date is null ? "no_date"
            : null;
        WarnIf(
            patient.Date is null && visit.Stored is { NeedsLink: true },
            "these have no date now, and keep the windows and links that they had",
            patient.Subject
        );
        if (patient.Date is not null)
        {
            var (terms, isMoved) = (visit.Terms, visit.Amendment()?.OpensAt is not null);
            WarnIf(
                isMoved && visit.Stored!.Status is VisitStatus.Complete or VisitStatus.Begun or VisitStatus.Incomplete,
                "these have answered a visit whose window moves. The answers keep their date. To ask again, void "
                    + "that visit and replace it",
                patient.Subject
            );
            try
            {
                new SessionTags(
                    null,
                    null,
                    labels
                        .Concat(Enumerable.Range(0, 4).Select(spare => KeyValuePair.Create($"#{spare}", "")))
                        .ToDictionary(),
                    null,
                    null
                ).Check();
                terms.Check(now);
            }
            catch (InvalidInputException error)
            {
                problems.AddRange(error.Problems.Select(one => new Problem($"row {patient.Row}", $"{one}")));
            }
        }

        return visit;
    }

    private string LanguageOf(Patient patient, List<string> offered)
    {
        var asked = patient.Language == "" ? schedule.Language : patient.Language.Replace('_', '-');
        var wanted = asked == "" ? "en" : asked;
        var found = offered.Find(one => one.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? offered.Find(one =>
                wanted.StartsWith($"{one}-", StringComparison.OrdinalIgnoreCase) && wanted.Length - one.Length is 3 or 4
            )
            ?? (asked == "" ? offered.FirstOrDefault() : null);
        var takesLabels = offered.Count == 0 && wanted.Split('-')[0].Equals("en", StringComparison.OrdinalIgnoreCase);
        problems.Require(
            found is not null || takesLabels,
            $"row {patient.Row}",
            $"not every test has wording in the language {Problem.Quote(asked)}. Load that wording "
                + "(the command needs the same --instruments as the server), or "
                + (offered.Count > 0 ? $"give one of: {Problem.List(offered)}." : "leave the language blank.")
        );
        return found ?? "";
    }

    private void WarnIf(bool applies, string text, string about) => warnings.AddRange(applies ? [(text, about)] : []);
}
