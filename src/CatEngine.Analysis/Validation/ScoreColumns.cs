using CatEngine.Files;
using CatEngine.Files.Answers;
using CatEngine.Files.Reading;

namespace CatEngine.Analysis.Validation;

/// <summary>Reads columns of scores. A missing one is NaN.</summary>
internal static class ScoreColumns
{
    /// <param name="options">A missing code may be COLUMN=CODE, since one column's 9 is another's real score.</param>
    public static Dictionary<string, double[]> Read(
        Stream input,
        AnswerOptions options,
        IReadOnlyList<Measure> measures,
        IReadOnlyList<string> others
    )
    {
        var ranges = measures
            .SelectMany(measure =>
                new[] { measure.BeforeColumn, measure.AfterColumn }.Select(name => (Name: name, measure.Range))
            )
            .Concat(others.Select(name => (Name: name, Range: default((double Low, double High)?))))
            .DistinctBy(column => column.Name)
            .ToList();
        using var table = new Table(input, options.Table, Table.Seeking(ranges.Select(column => column.Name)));
        var marks = options
            .Missing.Select(mark => mark.Split('=', 2))
            .ToLookup(parts => parts.Length == 1 ? -1 : table.Column(parts[0], "missing"), parts => parts[^1]);
        var columns = ranges.ConvertAll(column =>
            table.Column(column.Name, "measure") is var index
                ? (
                    column.Name,
                    column.Range,
                    Index: index,
                    Missing: new MissingMarks([], [.. marks[-1], .. marks[index]]),
                    Values: new List<double>()
                )
                : default
        );
        while (table.Read())
        {
            foreach (var (_, range, index, missing, values) in columns)
            {
                var cell = table[index].Clean();
                values.Add(
                    table.ShapeProblem() is { } misshapen ? throw new TableException(misshapen)
                    : missing.Include(cell) ? double.NaN
                    : cell.TryNumber(out var number) && !(number < range?.Low || number > range?.High) ? number
                    : throw new TableException(
                        $"{table.Place(index)}: {Problem.Quote(cell)} is not a "
                            + $"number{(range is var (low, high) ? $" from {low} to {high}" : "")}. "
                            + "If it means \"no score\", pass --missing COLUMN=CODE."
                    )
                );
            }
        }

        return columns.ToDictionary(column => column.Name, column => column.Values.ToArray());
    }
}
