using System.Net;
using CatEngine.Instruments;
using CatEngine.Json;
using CatEngine.Scoring;
using CatEngine.Server.Messages;

namespace CatEngine.Server.Exports;

/// <summary>What the columns of the tables mean, for people and for REDCap.</summary>
internal static class Codebook
{
    public static ExportColumns<Entry> Columns(StudyLayout layout) =>
        new ExportColumns<Entry>()
            .Text("table", row => row.Table)
            .Text("column", row => row.Name)
            .Text("meaning", row => row.Meaning.Text)
            .Text("type", row => row.Meaning.Type)
            .Number("lowest", row => row.Meaning.Range?.Lowest)
            .Number("highest", row => row.Meaning.Range?.Highest)
            .Text("direction", row =>
                row.Meaning.Direction == Direction.Unstated ? null : JsonField.NameOf(row.Meaning.Direction)
            )
            .Text("answers", row => row.Meaning.Answers)
            .Text("visit", row => row.Meaning.Visit)
            .Text("instrument_id", row => row.Meaning.InstrumentId)
            .Text("instrument_version", row =>
                row.Version
                ?? string.Join(
                    ' ',
                    layout
                        .Instruments.GetValueOrDefault(row.Meaning.InstrumentId ?? "", [])
                        .Select(one => one.Version)
                        .Distinct()
                )
            )
            .Number("sessions", row => row.Sessions);

    /// <param name="scores">The columns of each instrument's table of scores.</param>
    public static IEnumerable<Entry> Entries(
        StudyLayout layout,
        ExportShape shape,
        Dictionary<string, IEnumerable<(string Name, ColumnMeaning Meaning)>> scores,
        Func<Instrument, Translation?> wordingOf
    ) =>
        [
            .. OfWide(layout, shape),
            .. scores.SelectMany(table => OfScores(layout, table.Key, table.Value, wordingOf)),
            .. TidyTables.Answers(shape).Meanings.Select(one => new Entry("answers", one.Name, one.Meaning)),
            .. layout.Designs.Select(one => new Entry(
                "designs",
                one.Key.Preset,
                new("design", one.Key.Design) { InstrumentId = layout.Versions[one.Key.InstrumentKey].Id }
            )
            {
                Version = layout.Versions[one.Key.InstrumentKey].Version,
                Sessions = one.Value,
            }),
        ];

    public static IEnumerable<Entry> OfWide(StudyLayout layout, ExportShape shape) =>
        WideTable.Columns(layout, shape.Labels).Meanings.Select(one => new Entry("wide", one.Name, one.Meaning));

    /// <summary>Each code with its label, as REDCap lists choices.</summary>
    public static string AnswersOf(Instrument version, Item item, Translation? wording)
    {
        string LabelOf(int at) =>
            wording?[item].Options[at] ?? version.MeaningOf(item, at).NullIfEmpty() ?? item.Options[at].Label;
        return string.Join(" | ", item.Options.Select((option, at) => $"{option.Value}, {LabelOf(at)}"));
    }

    /// <summary>A data dictionary for the wide table, with a form for each visit.</summary>
    public static ExportColumns<Entry> RedcapColumns(StudyLayout layout)
    {
        var columns = new ExportColumns<Entry>()
            .Text("Variable / Field Name", row => row.Name)
            .Text("Form Name", row =>
                row.Meaning.Visit is { } visit ? $"visit_{layout.Visits.IndexOf(visit) + 1}" : "subjects"
            )
            .Text("Section Header", _ => null)
            .Text("Field Type", row => row.Meaning.Type == "indicator" ? "yesno" : "text")
            .Text("Field Label", row =>
                Plain(
                    row.Meaning.Visit is null
                        ? row.Meaning.Text
                        : $"{$"{row.Meaning.InstrumentId} {row.Meaning.Visit}".Trim()}: {row.Meaning.Text}"
                )
            )
            .Text("Choices, Calculations, OR Slider Labels", _ => null)
            .Text("Field Note", row => row.Meaning.Direction.Clause().TrimStart(',', ' '))
            .Text("Text Validation Type OR Show Slider Number", row => row.Meaning.Type switch
                {
                    "number" => "number",
                    "date" => "date_ymd",
                    _ => null,
                })
            .Number("Text Validation Min", row => row.Meaning.Range?.Lowest)
            .Number("Text Validation Max", row => row.Meaning.Range?.Highest);
        string[] unused =
        [
            "Identifier?",
            "Branching Logic (Show field only if...)",
            "Required Field?",
            "Custom Alignment",
            "Question Number (surveys only)",
            "Matrix Group Name",
            "Matrix Ranking?",
            "Field Annotation",
        ];
        return unused.Aggregate(columns, (_, name) => columns.Text(name, _ => null));

        // REDCap runs the HTML in a label, and fills in a field that is named in brackets.
        static string Plain(string text) =>
            WebUtility
                .HtmlEncode(text)
                .Replace("&#39;", "'", StringComparison.Ordinal)
                .Replace("[", "&#91;", StringComparison.Ordinal);
    }

    /// <summary>
    /// That table is laid out from what is stored, and the ranges and answers are added from the instrument.
    /// </summary>
    private static IEnumerable<Entry> OfScores(
        StudyLayout layout,
        string id,
        IEnumerable<(string Name, ColumnMeaning Meaning)> columns,
        Func<Instrument, Translation?> wordingOf
    )
    {
        var (items, figures) = (
            layout.ItemsOf(id).ToDictionary(one => one.Item.Id),
            layout.ShapeOf(id).Columns(Enum.GetValues<FigureGroup>())
        );
        foreach (var (name, meaning) in columns)
        {
            var known =
                meaning.Type == "item" && items[meaning.Text] is var (version, item)
                    ? new("number", $"{item.Label}. Empty if skipped or not asked")
                    {
                        Range = (item.Options.Min(one => one.Value), item.Options.Max(one => one.Value)),
                        Direction = version.DirectionOfCodes(item),
                        Answers = AnswersOf(version, item, wordingOf(version)),
                    }
                : Array.Find(figures, figure => figure.Meaning == meaning.Text) is { } same ? layout.MeaningOf(id, same)
                : meaning;
            yield return new("scores", name, known with { InstrumentId = id });
        }
    }

    public sealed record Entry(string Table, string? Name, ColumnMeaning Meaning)
    {
        public string? Version { get; init; }

        public int? Sessions { get; init; }
    }
}
