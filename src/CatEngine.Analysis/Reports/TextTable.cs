namespace CatEngine.Analysis.Reports;

/// <summary>Columns of plain text, lined up.</summary>
internal static class TextTable
{
    public static string Format(IEnumerable<IReadOnlyList<string>> rows, string indent = "")
    {
        var cells = rows.Select(row => row.Select(Printable).ToList()).ToList();
        var widths = Enumerable
            .Range(0, cells.Select(row => row.Count).DefaultIfEmpty().Max())
            .Select(column => cells.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0))
            .ToList();
        return string.Concat(
            cells.Select(row =>
                $"{indent}{string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])))}".TrimEnd()
                + "\n"
            )
        );
    }

    /// <summary>Text from a file must not be able to move the cursor.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
