using CatEngine.Conversion;
using CatEngine.Files.Answers;
using CatEngine.Files.Reading;
using CatEngine.Files.Writing;

namespace CatEngine.Files.Scoring;

/// <summary>Converts a file's column from one scale to another.</summary>
internal sealed class FileConverter(Table table, int column, ScaleConverter converter, MissingMarks missing)
    : ResultColumns
{
    private long clamped;

    public override IReadOnlyList<string> Names { get; } = ["score", "reference_metric", "logit", "clamped", "note"];

    public override SetSummary Summary { get; } =
        new("", [(column + 1, table.Header[column], converter.Describe(converter.From))]) { ScoreColumn = "score" };

    /// <param name="columnName">By default, the column named for the source scale.</param>
    public static FileSummary Convert(
        Stream input,
        ScaleConverter converter,
        string? columnName,
        AnswerOptions options,
        Stream output,
        TableFormat format,
        Action<double?>? progress = null
    )
    {
        string[] names = columnName is null
            ? [converter.From.Id, converter.From.Label, $"{converter.From.Id} score"]
            : [columnName];
        var recognise = Table.Seeking(names);
        using var table = new Table(input, options.Table, recognise);
        var column = table.Column(
            columnName
                ?? table.Header.FirstOrDefault(name => recognise([name]) > 0)
                ?? (
                    table.Header.Count == 1
                        ? "#1"
                        : throw new TableException(
                            $"no column is named {converter.From.Id}. Pass --column with one of: "
                                + $"{Problem.List(table.Header.Select((_, index) => table.NameOf(index)))}.",
                            "column"
                        )
                ),
            "column"
        );
        var method =
            $"metric {converter.Metric.Id} version {converter.Metric.Document.Version}: "
            + $"score is {converter.Describe(converter.To)}";
        return AddTo(
            table,
            [new FileConverter(table, column, converter, new MissingMarks([], options.Missing))],
            method,
            output,
            format,
            progress
        );
    }

    protected override void Write(TableWriter writer)
    {
        var cell = table[column].Clean();
        var note = table.ShapeProblem();
        ConvertedScore? result = null;
        if (note is null && missing.Include(cell))
        {
            Summary.Unanswered++;
            note = "no score";
        }
        else if (note is null && cell.TryNumber(out var score) && converter.ProblemWith(score) is null)
        {
            result = converter.Convert(score);
            note = converter.Remark(result.Value);
            clamped += result.Value.Clamped ? 1 : 0;
            Summary.Scored++;
        }
        else
        {
            Summary.Refuse(
                note ??=
                    $"{table.Place(column)}: "
                    + (
                        cell.TryNumber(out var number)
                            ? converter.ProblemWith(number)
                            : $"{Problem.Quote(cell)} is not a number. "
                                + "Correct it or, if it means \"no score\", pass it as --missing."
                    )
            );
        }

        writer.Number(result?.Score);
        writer.Number(result?.ReferenceMetric);
        writer.Number(result?.Logit);
        writer.Flag(result?.Clamped);
        writer.Text(note);
    }

    protected override IEnumerable<string> Finish() =>
        clamped == 0
            ? []
            : [$"scores clamped to an end of {converter.To.Id}, because they lie beyond its range: {clamped}."];
}
