using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions;
using CatEngine.Sessions.Reporting;
using CatEngine.Sessions.Visits;

namespace CatEngine.Server.Exports;

/// <summary>
/// The visits, instruments and designs of some subjects' sessions. It is gathered in a pass of its own.
/// </summary>
internal sealed class StudyLayout
{
    private const int MostVisits = 200;
    private const int MostDesigns = 200;

    // How much later than their subject's average each visit's sessions were answered, and made.
    private readonly Dictionary<string, (double Days, double Turns, int Count)> lateness = [];

    /// <summary>Each instrument's versions, the oldest first.</summary>
    public OrderedDictionary<string, List<Instrument>> Instruments { get; } = [];

    /// <summary>The same, by their keys.</summary>
    public Dictionary<string, Instrument> Versions { get; } = [];

    public List<string> Visits { get; private set; } = [];

    public HashSet<(string Visit, string InstrumentId)> Cells { get; } = [];

    /// <summary>The labels that differ within a subject and side.</summary>
    public HashSet<string> VaryingLabels { get; } = [];

    /// <summary>
    /// How many sessions had each design, whatever its seed. The designs past the first 200 count as "others".
    /// </summary>
    public Dictionary<(string InstrumentKey, string? Preset, string Design), int> Designs { get; } = [];

    public static VisitKey KeyOf(SessionReport session)
    {
        var key = VisitKey.Of(session.Header.Tags.Labels);
        return key with
        {
            Side = key.Side.ToLowerInvariant() switch
            {
                "l" => "left",
                "r" => "right",
                var other => other,
            },
        };
    }

    /// <summary>What the user should check, for the tables that have a row for each subject.</summary>
    public List<string> Warnings { get; } = [];

    /// <exception cref="InvalidInputException">One column or code would mean two things.</exception>
    public void Add(string key, Instrument version)
    {
        foreach (var earlier in Instruments.GetValueOrDefault(version.Id, []))
        {
            if (
                earlier.Direction != version.Direction
                || earlier.AllItems.Any(item => version.FindAnyItem(item.Id) is { } same && same.Codes != item.Codes)
            )
            {
                throw new InvalidInputException(
                    "",
                    $"the versions {earlier.Version} and {version.Version} of {version.Id} differ in their "
                        + "direction or their answers' codes, so they cannot share a table. Export the sessions of "
                        + "each apart, by when they were started."
                );
            }

            Warnings.AddRange(
                version.SharesScoringWith(earlier)
                    ? []
                    :
                    [
                        $"versions of {version.Id} that score differently share its columns. No change is given "
                            + "between them.",
                    ]
            );
        }

        Versions[key] = version;
        Instruments.TryAdd(version.Id, []);
        Instruments[version.Id].Add(version);
    }

    public ResultShape ShapeOf(string instrumentId) =>
        ResultShape.Of(Instruments[instrumentId].ConvertAll(one => ResultShape.Of(one.Form)));

    /// <summary>With the instrument's rule for gaps.</summary>
    public ColumnMeaning MeaningOf(string instrumentId, Figure figure) =>
        ColumnMeaning.Of(figure) with
        {
            Text =
                figure is { Group: FigureGroup.Sum }
                && Instruments[instrumentId][^1].Sums.MaxMissing is > 0 and var gaps
                    ? $"{figure.Meaning}. Up to {gaps} gaps count as the mean of the other answers"
                    : figure.Meaning,
        };

    /// <summary>Each item once, with the latest version that has it.</summary>
    public IEnumerable<(Instrument Version, Item Item)> ItemsOf(string instrumentId) =>
        Instruments[instrumentId]
            .SelectMany(version => version.AllItems, (version, item) => (version, item))
            .GroupBy(one => one.item.Id, (_, same) => same.Last());

    /// <param name="all">The sessions of one subject and side.</param>
    public void Note(List<SessionReport> all)
    {
        VaryingLabels.UnionWith(
            all.SelectMany(one => one.Header.Tags.Labels)
                .Distinct()
                .CountBy(label => label.Key)
                .Where(one => one.Value > 1)
                .Select(one => one.Key)
        );
        if (all.FindAll(one => one.Log.Responses.Count > 0) is not [_, ..] series)
        {
            return;
        }

        var (meanDay, turns) = (
            series.Average(one => one.Log.AssessmentDate!.Value.DayNumber),
            series.Select(one => one.Log.Id).Order(StringComparer.Ordinal).ToList()
        );
        foreach (var session in series)
        {
            var (name, setup) = (KeyOf(session).Name, session.Header.Setup);
            var (days, turn, count) = lateness.GetValueOrDefault(name);
            lateness[name] = (
                days + session.Log.AssessmentDate!.Value.DayNumber - meanDay,
                turn + turns.IndexOf(session.Log.Id) - (turns.Count - 1) / 2.0,
                count + (series.Count > 1 ? 1 : 0)
            );
            Cells.Add((name, setup.InstrumentId));
            var design = (
                setup.InstrumentKey,
                setup.Preset,
                session.Design.Seed is null
                    ? setup.Design
                    : DesignJson.Write(session.Design with { Seed = null }).ToJsonString()
            );
            design =
                Designs.Count < MostDesigns || Designs.ContainsKey(design)
                    ? design
                    : (setup.InstrumentKey, null, "others");
            Designs[design] = Designs.GetValueOrDefault(design) + 1;
        }

        if (lateness.Count > MostVisits)
        {
            throw new RefusedException(
                Refusal.LimitReached,
                "label",
                $"the label visit has more than {MostVisits} values here. Export one study, or the table scores."
            );
        }
    }

    /// <summary>Puts the visits in order: the baseline, then the schedule's, then the others by their dates.</summary>
    /// <param name="scheduled">
    /// The schedule's visits with their instruments, which count even before anyone has answered.
    /// </param>
    public void Order(List<(string Visit, string InstrumentId)> scheduled, string? baseline)
    {
        Cells.UnionWith(scheduled.Where(cell => Instruments.ContainsKey(cell.InstrumentId)));
        var byDate = lateness
            .Select(one =>
                (
                    Name: one.Key,
                    Days: Math.Round(one.Value.Days / Math.Max(1, one.Value.Count), 6),
                    Turns: one.Value.Turns / Math.Max(1, one.Value.Count)
                )
            )
            .OrderBy(one => (one.Days, one.Turns))
            .ThenBy(one => one.Name, StringComparer.Ordinal)
            .ToList();
        Visits =
        [
            .. scheduled
                .Select(cell => cell.Visit)
                .Concat(byDate.Select(one => one.Name))
                .Distinct()
                .OrderBy(name => name != baseline),
        ];
        if (
            baseline is null
            && scheduled.Count == 0
            && byDate is [var first, var second, ..]
            && first.Days == second.Days
        )
        {
            Warnings.Add(
                $"the dates do not say which visit is first, so {Problem.Quote(Visits[0])} is taken to be. To "
                    + "choose, give the command or the API a baseline."
            );
        }

        Warnings.AddRange(
            VaryingLabels
                .Except(["visit", "side"])
                .Select(label =>
                    $"the label {Problem.Quote(label)} changes within a subject, so the wide table has it for each "
                    + "visit."
                )
        );
        if (baseline is not null && !Visits.Contains(baseline))
        {
            throw new InvalidInputException(
                "baseline",
                $"no session has the visit {Problem.Quote(baseline)}. Use one of: {Problem.List(Visits)}."
            );
        }
    }
}
