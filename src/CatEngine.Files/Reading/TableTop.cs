namespace CatEngine.Files.Reading;

/// <summary>A sheet's first rows, among which its header is found.</summary>
internal sealed class TableTop
{
    private const int MostRows = 50;

    /// <param name="recognise">How many of a row's cells are names that the caller is looking for.</param>
    public TableTop(RowSource source, Func<IReadOnlyList<string>, int> recognise)
    {
        while (Rows.Count < MostRows && source.Read())
        {
            var cells = new string[source.CellCount];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = source[column].ToString();
            }

            if (
                Filled(cells).Any() && !(source.RowNumber == 1 && cells[0].StartsWith("sep=", StringComparison.Ordinal))
            )
            {
                Rows.Add((source.RowNumber, cells));
            }
        }

        if (Rows.Count == 0)
        {
            return;
        }

        // A title may happen to be a name that is looked for, so among equals the fuller row is the header.
        var (index, row) = Rows.Index().MaxBy(one => (recognise(one.Item.Cells), Filled(one.Item.Cells).Count()));
        Recognised = recognise(row.Cells);
        if (Recognised == 0)
        {
            var widest = Rows.Max(one => Filled(one.Cells).Count());
            index = Rows.FindIndex(one => Filled(one.Cells).Count() * 2 > widest || IsData(one.Cells));
        }

        Titles = index;
        Header = Recognised > 0 || !IsData(Rows[index].Cells) ? Rows[index].Cells : null;
        Rows.RemoveRange(0, Header is null ? index : index + 1);
    }

    /// <summary>Null where the table starts with data.</summary>
    public string[]? Header { get; }

    public int Recognised { get; }

    /// <summary>How many rows above the table were passed over.</summary>
    public int Titles { get; }

    /// <summary>The rows of data that were read along the way.</summary>
    public List<(int Number, string[] Cells)> Rows { get; } = [];

    private static IEnumerable<string> Filled(string[] cells) => cells.Where(cell => !cell.AsSpan().Clean().IsEmpty);

    private static bool IsData(string[] cells)
    {
        var numbers = new List<double>();
        var values = 0;
        foreach (var cell in cells)
        {
            if (cell.AsSpan().Clean().TryNumber(out var number))
            {
                numbers.Add(number);
            }

            values += cell.AsSpan().Clean().IsMissing() ? 0 : 1;
        }

        // 1, 2, 3 ... further than answers go is a header of question numbers.
        var counts = numbers.Count > 5 && numbers.Index().All(number => number.Item == number.Index + 1);
        return !counts && (numbers.Count * 2 > values || (values == 0 && cells.Length > 1));
    }
}
