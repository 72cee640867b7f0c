using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions;
using CatEngine.Sessions.Reporting;
using static CatEngine.Scoring.FigureGroup;

namespace CatEngine.Server.Exports;

/// <summary>A row for each subject and side, with each visit's scores and their changes from the first visit.</summary>
internal static class WideTable
{
    private const int LongestVisitName = 10;

    /// <summary>Without the ends of intervals, which follow from the SDs or are in the table of scores.</summary>
    public static IEnumerable<Figure> FiguresOf(ResultShape shape) =>
        shape
            .Columns(
                Sum,
                FigureGroup.Score,
                FigureGroup.Tables,
                Subscales,
                PredictedSum,
                PredictedScales,
                Unbiased,
                Ability
            )
            .Where(figure => figure.IsScore || figure.Direction == default);

    /// <summary>One complete test outranks any that are not. Between equals only the caller may choose.</summary>
    /// <param name="series">The sessions of one subject and side, by date.</param>
    /// <exception cref="InvalidInputException">A cell has two results, and there is no rule for that.</exception>
    public static Row RowOf(List<SessionReport> series, string? repeats)
    {
        var row = new Row(series, []);
        foreach (
            var same in series
                .Where(one => one.Log.Responses.Count > 0)
                .GroupBy(one => (StudyLayout.KeyOf(one).Name, one.Header.Setup.InstrumentId))
        )
        {
            var best = same.Where(one => one.IsComplete || !same.Any(other => other.IsComplete)).ToList();
            if (best.Count > 1 && repeats is null)
            {
                var (subject, side, visit) = StudyLayout.KeyOf(best[0]);
                throw new InvalidInputException(
                    "repeats",
                    $"{$"{Problem.Quote(subject)} {side}".TrimEnd()} has {best.Count} results of "
                        + $"{same.Key.InstrumentId} at the visit {Problem.Quote(visit)}, such as the sessions "
                        + $"{best[0].Log.Id} and {best[1].Log.Id}. "
                        + "Void or amend one, export one study, or keep the first or the last."
                );
            }

            var chosen = repeats == "last" ? best[^1] : best[0];
            row.Cells[same.Key] = (chosen, chosen.ResultToReport());
        }

        return row;
    }

    public static ExportColumns<Row> Columns(StudyLayout layout, IEnumerable<string> labels)
    {
        var (columns, names) = (new ExportColumns<Row>(), new VariableNames());
        columns
            .Text(
                names.Take("record_id"),
                row => RecordOf(StudyLayout.KeyOf(row.Sessions[0])),
                "The subject and the side"
            )
            .Text(names.Take("subject"), row => row.Subject, "The subject")
            .Text(names.Take("side"), row => StudyLayout.KeyOf(row.Sessions[0]).Side, "The side");
        var byLabel = labels.Except(["subject", "side", "visit"]).ToLookup(layout.VaryingLabels.Contains);
        foreach (var label in byLabel[false])
        {
            columns.Text(names.Take(label), row => ValuesOf(row.Sessions, label), $"The label {label}");
        }

        var slugs = layout.Visits.ConvertAll(visit => Identifiers.Slug(visit, '_'));
        var ends = slugs
            .Select(
                (slug, at) =>
                    slug.Length is > 0 and <= LongestVisitName
                    && System.Text.Ascii.IsValid(layout.Visits[at])
                    && slugs.Count(other => other == slug) == 1
                        ? $"_{slug}"
                        : $"_visit{at + 1}"
            )
            .ToList();

        // A figure has one stem at every visit, so that the table can be reshaped by its names.
        var (stems, stemNames) = (new Dictionary<string, string>(), new VariableNames());
        var room = ends.Select((end, at) => end.Length + (at == 0 ? 0 : "_chg".Length)).DefaultIfEmpty().Max();
        string NameOf(string stem, string end) =>
            names.Take((stems.GetValueOrDefault(stem) ?? (stems[stem] = stemNames.Take(stem, room))) + end);
        foreach (var (visit, end) in layout.Visits.Zip(ends))
        {
            foreach (var label in byLabel[true])
            {
                columns.Add(
                    NameOf(label, end),
                    (to, row) =>
                        to.Text(ValuesOf(row.Sessions.Where(one => StudyLayout.KeyOf(one).Name == visit), label)),
                    new("text", $"The label {label}") { Visit = visit }
                );
            }

            foreach (var id in layout.Instruments.Keys.Where(id => layout.Cells.Contains((visit, id))))
            {
                AddTest(columns, layout, (visit, id), (name, more) => NameOf($"{id} {name}", end + more));
            }
        }

        return columns;
    }

    /// <summary>A subject that only looks as if it had a side gets a mark, so that no two rows have one id.</summary>
    private static string RecordOf(Sessions.Visits.VisitKey key) =>
        key.Side != "" ? $"{key.Subject}_{key.Side}"
        : key.Subject.TrimEnd('_').Split('_') is [_, .., "left" or "right"] ? $"{key.Subject}_"
        : key.Subject;

    private static string ValuesOf(IEnumerable<SessionReport> sessions, string label) =>
        string.Join(
            "; ",
            sessions.Select(one => one.Header.Tags.Labels.GetValueOrDefault(label)).OfType<string>().Distinct()
        );

    private static void AddTest(
        ExportColumns<Row> columns,
        StudyLayout layout,
        (string Visit, string Id) cell,
        Func<string, string, string> nameOf
    )
    {
        var first = (Visit: layout.Visits.First(visit => layout.Cells.Contains((visit, cell.Id))), cell.Id);
        Add("date", new("date", "The day on which the patient answered"), (to, one) =>
            to.Text(one?.Log.AssessmentDate?.Iso())
        );
        Add(
            "complete",
            new("indicator", "1 if the test reached what its design asks, 0 if not. Empty with no answers"),
            (to, one) =>
                to.Number(
                    one is null ? null
                    : one.IsComplete ? 1
                    : 0
                )
        );
        if (layout.Instruments[cell.Id].DistinctBy(one => one.Version).Count() > 1)
        {
            Add("version", new("text", "The instrument's version"), (to, one) => to.Text(one?.Instrument.Version));
        }

        var figures = FiguresOf(layout.ShapeOf(cell.Id)).ToList();
        foreach (var figure in figures)
        {
            columns.Add(
                nameOf(figure.Column!, ""),
                (to, row) => to.Number(row.ValueOf(cell, figure), figure.Decimals),
                About(layout.MeaningOf(cell.Id, figure))
            );
        }

        foreach (var figure in figures.Where(figure => figure.IsScore && cell != first))
        {
            var meaning = ColumnMeaning.Of(figure) with
            {
                Text = $"Change from {first.Visit}: {figure.Meaning}",
                Range = figure.Range is var (lowest, highest) ? (lowest - highest, highest - lowest) : null,
            };
            columns.Add(
                nameOf(figure.Column!, "_chg"),
                (to, row) =>
                    to.Number(
                        row.ValueOf(cell, figure) - row.ValueOf(first, figure) is { } change && AreAlike(row)
                            ? change
                            : null,
                        figure.Decimals
                    ),
                About(meaning)
            );
        }

        bool AreAlike(Row row) => VersionAt(row, cell).SharesScoringWith(VersionAt(row, first));

        Instrument VersionAt(Row row, (string, string) at) =>
            layout.Versions[row.Cells[at].Session.Header.Setup.InstrumentKey];

        ColumnMeaning About(ColumnMeaning meaning) => meaning with { InstrumentId = cell.Id, Visit = cell.Visit };

        void Add(string name, ColumnMeaning meaning, Action<Files.Writing.TableWriter, SessionReport?> write) =>
            columns.Add(
                nameOf(name, ""),
                (to, row) => write(to, row.Cells.GetValueOrDefault(cell).Session),
                About(meaning)
            );
    }

    public sealed record Row(
        List<SessionReport> Sessions,
        Dictionary<(string Visit, string Id), (SessionReport Session, Result Result)> Cells
    )
    {
        public string Subject => StudyLayout.KeyOf(Sessions[0]).Subject;

        public double? ValueOf((string, string) cell, Figure figure) =>
            Cells.TryGetValue(cell, out var found) ? figure.Number(found.Result) : null;
    }
}
