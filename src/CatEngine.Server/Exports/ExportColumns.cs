using System.Globalization;
using System.Text.Json;
using CatEngine.Files.Reading;
using CatEngine.Files.Writing;
using CatEngine.Scoring;

namespace CatEngine.Server.Exports;

/// <summary>The columns of an export, in order.</summary>
internal sealed class ExportColumns<TRow>
    where TRow : class
{
    private readonly List<ExportColumn<TRow>> columns = [];

    public IReadOnlyList<string> Names => columns.ConvertAll(column => column.Name);

    public IEnumerable<(string Name, ColumnMeaning Meaning)> Meanings =>
        columns.Select(column => (column.Name, column.Meaning));

    public ExportColumns<TRow> Text(string name, Func<TRow, string?> text, string meaning = "") =>
        Add(name, (to, row) => to.Text(text(row)), new("text", meaning));

    public ExportColumns<TRow> Flag(string name, Func<TRow, bool?> flag, string meaning = "") =>
        Add(name, (to, row) => to.Flag(flag(row)), new("flag", meaning));

    public ExportColumns<TRow> Number(string name, Func<TRow, double?> number, string meaning = "") =>
        Add(name, (to, row) => to.Number(number(row), TableWriter.AllDecimals), new("number", meaning));

    public ExportColumns<TRow> Time(string name, Func<TRow, DateTimeOffset> time, string meaning = "") =>
        Add(
            name,
            (to, row) =>
                to.Text(time(row).UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture)),
            new("time", meaning)
        );

    /// <param name="decimals">Null for each figure's own.</param>
    public ExportColumns<TRow> Figures(IEnumerable<Figure> figures, Func<TRow, Result> resultOf, int? decimals = null)
    {
        // A row's result is put together once for all its figures.
        (TRow Row, Result Result)? last = null;
        return figures.Aggregate(this, (_, figure) => Add(
                figure.Column!,
                (to, row) =>
                {
                    last = last is { } known && ReferenceEquals(known.Row, row) ? known : (row, resultOf(row));
                    if (figure.Choice is { } choice)
                    {
                        to.Text(
                            choice(last.Value.Result) is { } chosen
                                ? JsonNamingPolicy.SnakeCaseLower.ConvertName($"{chosen}")
                                : null
                        );
                    }
                    else
                    {
                        to.Number(figure.Number(last.Value.Result), decimals ?? figure.Decimals);
                    }
                },
                ColumnMeaning.Of(figure)
            ));
    }

    /// <summary>A name that an earlier column has gets a prefix.</summary>
    public ExportColumns<TRow> Add(string name, Action<TableWriter, TRow> write, ColumnMeaning? meaning = null)
    {
        while (columns.Exists(other => other.Name == name))
        {
            name = $"result_{name}";
        }

        columns.Add(new(name, write, meaning ?? new("text")));
        return this;
    }

    /// <summary>
    /// Puts a column for each label after the first column. A label that would be taken for another column, whatever
    /// its case and punctuation, gets a prefix.
    /// </summary>
    public ExportColumns<TRow> WithLabels(
        IEnumerable<string> names,
        Func<TRow, IReadOnlyDictionary<string, string>> labelsOf
    )
    {
        var taken = columns.Select(column => Cells.Key(column.Name)).ToHashSet();
        var labels = names.ToList();
        foreach (var (index, label) in labels.Index())
        {
            var name = label;
            while (
                taken.Contains(Cells.Key(name))
                || (name != label && labels.Contains(name))
                || columns.Exists(other => other.Name == name)
            )
            {
                name = $"label_{name}";
            }

            columns.Insert(
                1 + index,
                new(
                    name,
                    (to, row) => to.Text(labelsOf(row).GetValueOrDefault(label)),
                    new("text", $"The label {label}")
                )
            );
        }

        return this;
    }

    public void Write(TableWriter writer, TRow row)
    {
        foreach (var column in columns)
        {
            column.Write(writer, row);
        }

        writer.EndRow();
    }
}
