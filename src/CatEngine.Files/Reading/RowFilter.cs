namespace CatEngine.Files.Reading;

/// <summary>The rows that <c>--where</c> keeps. Text is compared without case, and numbers by value.</summary>
internal sealed class RowFilter(Table table, IReadOnlyList<string> conditions)
{
    private readonly (int Column, string[] Values)[] wanted = conditions.Count == 0 ? [] : Parse(table, conditions);

    public static bool IsAnyOf(ReadOnlySpan<char> cleaned, IReadOnlyList<string> values)
    {
        for (var i = 0; i < values.Count; i++)
        {
            if (
                cleaned.Equals(values[i], StringComparison.OrdinalIgnoreCase)
                || (
                    cleaned.Length < 16
                    && values[i].AsSpan().TryNumber(out var number)
                    && cleaned.TryNumber(out var own)
                    && own == number
                )
            )
            {
                return true;
            }
        }

        return false;
    }

    public bool Keeps(Table row)
    {
        foreach (var (column, values) in wanted)
        {
            if (!IsAnyOf(row[column].Clean(), values) && !IsShownAsAnyOf(row, column, values))
            {
                return false;
            }
        }

        return true;
    }

    private static (int, string[])[] Parse(Table table, IReadOnlyList<string> conditions) =>
        [
            .. conditions
                .Select(condition =>
                    condition.Split('=', 2) is [var name, var value]
                        ? (Column: table.Column(name, "where"), Value: value.Trim())
                        : throw TableException.Usage(
                            "where",
                            $"--where: {Problem.Quote(condition)} is not COLUMN=VALUE."
                        )
                )
                .GroupBy(
                    condition => condition.Column,
                    (column, same) => (column, same.Select(one => one.Value).ToArray())
                ),
        ];

    private static bool IsShownAsAnyOf(Table row, int column, string[] values) =>
        row.WorkbookCells is { } cells && column < cells.Length && IsAnyOf(cells[column].Shown, values);
}
