using System.Text;
using CatEngine.Sessions;
using CatEngine.Sessions.Studies;
using CatEngine.V1;
using Google.Protobuf;

namespace CatEngine.Server.Studies;

/// <summary>Schedules, which are stored as the API's JSON.</summary>
internal static class Schedules
{
    public const int MaxVisits = 50;
    private const int MaxDays = 7305;

    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    public static Schedule Parse(string stored) => Parser.Parse<Schedule>(stored);

    public static async ValueTask<Schedule?> FindAsync(this IStudyStore store, string tenant, string id) =>
        Identifiers.IsValid(id) && await store.ListAsync(tenant, id) is [var study] ? Parse(study.Schedule) : null;

    public static async ValueTask<Schedule> GetAsync(this IStudyStore store, string tenant, string id) =>
        await store.FindAsync(tenant, id)
        ?? throw new RefusedException(
            Refusal.StudyNotFound,
            "studyId",
            $"there is no study {Problem.Quote(id)}. The studies are: "
                + $"{Problem.List((await store.ListAsync(tenant)).Select(one => one.Id).DefaultIfEmpty("none"))}."
        );

    public static Zone Zone(this Schedule schedule) => Sessions.Zone.Read(schedule.TimeZone, "timeZone");

    public static IEnumerable<ScheduledVisit> InOrder(this Schedule schedule) =>
        schedule.Visits.OrderBy(visit => (visit.FromDay, visit.ToDay));

    /// <summary>Returns a copy that has its id. The tests are not checked here.</summary>
    /// <exception cref="InvalidInputException">The schedule is faulty.</exception>
    public static Schedule Checked(this Schedule given)
    {
        var (schedule, problems) = (given.Clone(), new List<Problem>());
        schedule.Zone();
        RequireText("title", schedule.Title, SessionTags.MaxTextLength);
        RequireText("dateColumn", schedule.DateColumn, SessionTags.MaxNameLength);
        SessionTags.CheckText(
            "contact",
            schedule.Contact.ReplaceLineEndings(" "),
            SessionTags.MaxReasonLength,
            problems
        );
        problems.Require(
            !Invitation.IsOwnLabel(schedule.DateColumn) && !schedule.DateColumn.Contains('='),
            "dateColumn",
            "cannot have that name. Use one such as surgery_date."
        );
        problems.Require(schedule.Id == "" || Identifiers.IsValid(schedule.Id), "id", Identifiers.Rule);
        problems.Require(schedule.Visits.Count is > 0 and <= MaxVisits, "visits", $"give 1 to {MaxVisits}.");
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (at, visit) in schedule.Visits.Take(MaxVisits).Index())
        {
            RequireText($"visits[{at}].name", visit.Name = visit.Name.Trim(), SessionTags.MaxNameLength);
            problems.Require(
                names.Add(visit.Name),
                $"visits[{at}].name",
                "is that of an earlier visit. Give each its own."
            );
            problems.Require(
                visit is { HasFromDay: true, HasToDay: true, FromDay: >= -MaxDays, ToDay: <= MaxDays }
                    && visit.FromDay <= visit.ToDay,
                $"visits[{at}]",
                $"give fromDay and toDay, within {MaxDays} days, and the first no later than the second."
            );
        }

        InvalidInputException.ThrowIfAny(problems);
        if (schedule.Id == "")
        {
            // Titles that differ only in letters which an id cannot hold must not be one study.
            var words = Identifiers.Slug(schedule.Title.ToLowerInvariant(), '-');
            schedule.Id =
                words.Length is > 0 and <= 50 && Ascii.IsValid(schedule.Title)
                    ? words
                    : $"{words[..Math.Min(50, words.Length)]}-{Hashes.Of(schedule.Title, 4)}".TrimStart('-');
        }

        return schedule;

        void RequireText(string field, string text, int longest)
        {
            problems.Require(!string.IsNullOrWhiteSpace(text), field, "is missing.");
            SessionTags.CheckText(field, text, longest, problems);
        }
    }
}
