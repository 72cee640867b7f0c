namespace CatEngine.Files.Reading;

/// <summary>A sheet's first rows, among which its header is found.</summary>
internal sealed class TableTop
{
    public const int MostRows = 50;

    /// <param name="recognise">How many of a row's cells are names that the caller is looking for.</param>
    public TableTop(RowSource source, Func<IReadOnlyList<string>, int> recognise)
    {
        Rows = ReadRows(source);
        if (Rows.Count == 0)
        {
            return;
        }

        (Titles, Recognised) = FindHeader(recognise);
        RowAbove = Rows.ElementAtOrDefault(Titles - 1);
        Rows.RemoveRange(0, Titles);
        if (Recognised == 0 && IsData(Rows[0].Cells))
        {
            return;
        }

        Header = WithGroupNames(Rows[0].WorkbookCells?.Select(cell => cell.Shown).ToArray() ?? Rows[0].Cells, RowAbove);
        Rows.RemoveAt(0);
        ExtraHeaderRows = Rows.Take(2).ToList().FindIndex(ExtraHeaders.HoldsImportIds) + 1;
        if (
            ExtraHeaderRows == 0
            && Header.Length > 1
            && Rows.Count > 1
            && ExtraHeaders.HoldsLabels(Rows[0], Header, Rows[1..])
        )
        {
            ExtraHeaderRows = 1;
        }

        Rows.RemoveRange(0, ExtraHeaderRows);
        if (HasRowNames(Header.Length) && source.QuotesFirstCells)
        {
            Header = ["", .. Header];
        }
    }

    /// <summary>For a table that is wholly in memory.</summary>
    public TableTop(string[] header, List<TableRow> rows)
    {
        Header = header;
        Rows = rows;
    }

    /// <summary>Null where the table starts with data.</summary>
    public string[]? Header { get; }

    /// <summary>The row just above the header, if there is one.</summary>
    public TableRow? RowAbove { get; }

    public int Recognised { get; }

    /// <summary>How many rows above the table were passed over.</summary>
    public int Titles { get; }

    /// <summary>How many rows between the header and the data were passed over.</summary>
    public int ExtraHeaderRows { get; }

    /// <summary>The rows of data that were read along the way.</summary>
    public List<TableRow> Rows { get; }

    /// <summary>The next rows that are not empty.</summary>
    public static List<TableRow> ReadRows(RowSource source, int most = MostRows)
    {
        var rows = new List<TableRow>();
        while (rows.Count < most && source.Read())
        {
            var cells = new string[source.CellCount];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = source[column].ToString();
            }

            var row = new TableRow(source.RowNumber, cells, source.WorkbookCells?.ToArray());
            if (row.Filled.Any() && !(row.Number == 1 && cells[0].StartsWith("sep=", StringComparison.Ordinal)))
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    private static bool IsData(string[] cells)
    {
        var values = cells.Count(cell => !cell.AsSpan().Clean().IsMissing());
        return !IsNumbering(cells) && (cells.Count(IsNumber) * 2 > values || (values == 0 && cells.Length > 1));
    }

    /// <summary>
    /// Whether the cells are question numbers: 1, 2, 3 ... beyond the highest answer code, once or repeated.
    /// </summary>
    private static bool IsNumbering(string[] cells)
    {
        var (previous, highest) = (0.0, 0.0);
        foreach (var cell in cells)
        {
            if (cell.AsSpan().Clean().TryNumber(out var number))
            {
                if (number != previous + 1 && !(number == 1 && previous > 5))
                {
                    return false;
                }

                (previous, highest) = (number, Math.Max(highest, number));
            }
        }

        return highest > 5;
    }

    private (int Index, int Recognised) FindHeader(Func<IReadOnlyList<string>, int> recognise)
    {
        // A title may happen to be a name that is looked for, so among equals the fuller row is the header.
        var (recognised, filled, index) = (-1, 0, 0);
        for (var at = 0; at < Rows.Count; at++)
        {
            var (own, ownFilled) = (Recognise(at), Rows[at].Filled.Count());
            if (own > recognised || (own == recognised && ownFilled > filled))
            {
                (recognised, filled, index) = (own, ownFilled, at);
            }
        }

        var isTitle =
            recognised <= filled
            && Rows.ElementAtOrDefault(index + 1) is { } next
            && next.Filled.Count() > 2 * filled
            && (!next.Filled.Any(IsNumber) || IsNumbering(next.Cells))
            && Rows.Count > index + 2;
        if (recognised > 0 && !isTitle)
        {
            return (index, recognised);
        }

        var widest = Rows.Max(row => row.Filled.Count());
        return (Rows.FindIndex(row => row.Filled.Count() * 2 > widest || IsData(row.Cells)), 0);

        int Recognise(int at) =>
            recognise(Rows[at].Cells) is > 0 and var count && !IsBelowHeader(at, count, recognise) ? count : 0;
    }

    /// <summary>Whether a row that holds a sought name is still data, as when a column "form" says "OKS".</summary>
    private bool IsBelowHeader(int at, int recognised, Func<IReadOnlyList<string>, int> recognise)
    {
        var row = Rows[at];
        var isUnderFullRow = Rows.Take(at)
            .Any(above => above.Filled.Count() >= Math.Max(2, row.Filled.Count()) && !above.Filled.Any(IsNumber));
        return isUnderFullRow
            && recognised == 1
            && (row.Filled.Any(IsNumber) || Rows.Count(other => recognise(other.Cells) > 0) > 1);
    }

    /// <summary>
    /// Where names repeat under merged cells such as "Before" and "After", each takes the one above it.
    /// </summary>
    private static string[] WithGroupNames(string[] header, TableRow? above)
    {
        if (above is null || above.Filled.Count() < 2)
        {
            return header;
        }

        var repeated = header
            .Where(name => name.Trim().Length > 0)
            .CountBy(name => name)
            .Where(name => name.Value > 1)
            .Select(name => name.Key)
            .ToHashSet();
        if (repeated.Count < 3)
        {
            return header;
        }

        var group = "";
        return
        [
            .. header.Select(
                (name, column) =>
                {
                    group = above[column].Trim() is { Length: > 0 } next ? next : group;
                    return repeated.Contains(name) ? $"{group} {name}".Trim() : name;
                }
            ),
        ];
    }

    private static bool IsNumber(string cell) => cell.AsSpan().Clean().TryNumber(out _);

    /// <summary>R's write.table starts each row with a name, and leaves that column out of the header.</summary>
    private bool HasRowNames(int width) =>
        Rows.Count > 0
        && Rows.TrueForAll(row => row.Cells.Length == width + 1 && row[0].Length > 0)
        && Rows.Exists(row => row[width].Length > 0)
        && Rows.DistinctBy(row => row[0]).Count() == Rows.Count;
}
