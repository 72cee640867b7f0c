namespace CatEngine.Analysis.Reports;

/// <summary>Columns of plain text, lined up.</summary>
internal static class TextTable
{
    public static string Format(IEnumerable<IReadOnlyList<string>> rows, string indent = "")
    {
        var cells = rows.Select(row => row.Select(Printable).ToList()).ToList();
        var widths = new List<int>();
        foreach (var row in cells)
        {
            for (var column = 0; column < row.Count; column++)
            {
                if (column == widths.Count)
                {
                    widths.Add(0);
                }

                widths[column] = Math.Max(widths[column], row[column].Length);
            }
        }

        return string.Concat(
            cells.Select(row =>
                $"{indent}{string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])))}".TrimEnd()
                + "\n"
            )
        );
    }

    /// <summary>Text from a file must not be able to move the cursor.</summary>
    public static string Printable(string text)
    {
        var letters = text.ToCharArray();
        foreach (ref var letter in letters.AsSpan())
        {
            letter = char.IsControl(letter) ? ' ' : letter;
        }

        return new(letters);
    }
}
