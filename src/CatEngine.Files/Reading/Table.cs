namespace CatEngine.Files.Reading;

/// <summary>The one reader of users' files: a header, then a row at a time, without titles and empty rows.</summary>
internal sealed class Table : IDisposable
{
    private readonly TableFile file;
    private readonly RowSource source;
    private readonly TableTop top;
    private readonly RowFilter filter;
    private readonly List<string> remarks = [];
    private string[]? held;
    private int heldUsed;
    private long rowsSeen;

    /// <param name="recognise">How many of a row's cells are names that the caller is looking for.</param>
    /// <exception cref="TableException">There is no table to be found.</exception>
    public Table(Stream stream, TableOptions options, Func<IReadOnlyList<string>, int> recognise)
    {
        file = new TableFile(stream, options);
        source = file.Rows;
        try
        {
            top = FindTop(options.Sheet, recognise);
            HasHeader = top.Header is not null;
            Header = top.Header
                ?? (
                    top.Rows.Count > 0
                        ?
                        [
                            .. Enumerable
                                .Range(1, top.Rows.Max(row => row.Cells.Length))
                                .Select(number => $"column_{number}"),
                        ]
                        : throw new TableException("the file is empty.")
                );

            // Spreadsheets leave separators for columns that were once used.
            while (
                Header.Count > 1
                && string.IsNullOrWhiteSpace(HasHeader ? Header[^1] : "")
                && top.Rows.All(row => string.IsNullOrWhiteSpace(row.Cells.ElementAtOrDefault(Header.Count - 1)))
            )
            {
                Header = [.. Header.SkipLast(1)];
            }

            filter = new RowFilter(this, options.Where);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Where the file has none: column_1, column_2 and so on.</summary>
    public IReadOnlyList<string> Header { get; }

    public bool HasHeader { get; }

    /// <summary>How the file was read, for a summary.</summary>
    public string Description =>
        string.Join(
            ", ",
            (
                (string?[])
                    [
                        file.Entry is null ? null : $"{Problem.Quote(file.Entry)} in the zip",
                        source.Format,
                        HasHeader ? null : "no header",
                        top.Titles > 0 ? $"title rows passed over: {top.Titles}" : null,
                        .. remarks,
                    ]
            ).OfType<string>()
        );

    /// <summary>The first rows of data, whatever has been read since.</summary>
    public IEnumerable<string[]> Sample => top.Rows.Select(row => row.Cells);

    public int RowNumber { get; private set; }

    public int CellCount => held?.Length ?? source.CellCount;

    /// <summary>How many rows the conditions have left out so far.</summary>
    public long RowsLeftOut { get; private set; }

    public double? Progress => source.Progress;

    /// <summary>Empty past the row's end.</summary>
    public ReadOnlySpan<char> this[int column] =>
        column >= CellCount ? default
        : held is null ? source[column]
        : held[column];

    /// <summary>A recogniser for a caller that knows the names of the columns that it wants.</summary>
    public static Func<IReadOnlyList<string>, int> Seeking(params IEnumerable<string> names)
    {
        var keys = names.Select(name => Cells.Key(name)).Where(key => key.Any(char.IsLetter)).ToHashSet();
        return cells => cells.Count(cell => keys.Contains(Cells.Key(cell)));
    }

    /// <exception cref="TableException">The file is damaged, or ended without a row to give.</exception>
    public bool Read()
    {
        while (Advance())
        {
            if (IsBlankFrom(0))
            {
                continue;
            }

            rowsSeen++;

            // A misshapen row is kept, so that it is reported rather than judged by cells that may have shifted.
            if (filter.Keeps(this) || ShapeProblem() is not null)
            {
                return true;
            }

            RowsLeftOut++;
        }

        return rowsSeen > RowsLeftOut
            ? false
            : throw (
                rowsSeen == 0
                    ? new TableException("there are no rows below the header.")
                    : new TableException(
                        $"none of the {rowsSeen} rows meets --where. Check the values' spelling.",
                        "where"
                    )
            );
    }

    /// <summary>Why this row's cells cannot be trusted to lie under their headers, if they cannot.</summary>
    public string? ShapeProblem() =>
        CellCount < Header.Count
            ? $"row {RowNumber} has {CellCount} cells and the header {Header.Count}, so its values may have shifted. "
                + "Give every cell, even an empty one."
        : !IsBlankFrom(Header.Count)
            ? $"row {RowNumber} has more cells than the header's {Header.Count}, so its values may have shifted. Quote "
                + "any text that holds the separator, or name every column. Left over: "
                + string.Join(
                    " | ",
                    Enumerable.Range(Header.Count, CellCount - Header.Count).Select(column => this[column].ToString())
                )
        : null;

    /// <summary>Such as <c>row 14, column "Stairs"</c>.</summary>
    public string Place(int column) => $"row {RowNumber}, column {NameOf(column)}";

    public string NameOf(int column) =>
        HasHeader && !string.IsNullOrWhiteSpace(Header[column])
            ? Problem.Quote(Header[column].Trim())
            : $"{column + 1}";

    /// <summary>
    /// A column by its name, whatever the case and spacing, or by its number from 1, such as 3 or #3.
    /// </summary>
    /// <param name="option">The API's name for the option that named it.</param>
    public int Column(string name, string option)
    {
        var columns = Enumerable.Range(0, Header.Count).ToList();
        if (!Header.Contains(name) && int.TryParse(name.TrimStart('#'), out var number) && columns.Contains(number - 1))
        {
            return number - 1;
        }

        var found = columns.FindAll(column => Header[column].Trim() == name.Trim()) is { Count: > 0 } exact
            ? exact
            : columns.FindAll(column => Cells.Key(name) is { Length: > 0 } key && Cells.Key(Header[column]) == key);
        return found switch
        {
            [var column] => column,
            [] => throw new TableException(
                $"there is no column {Problem.Quote(name)}. The columns are: {Problem.List(columns.Select(NameOf))}.",
                option
            ),
            _ => throw new TableException(
                $"columns {string.Join(" and ", found.Select(column => column + 1))} are both named "
                    + $"{Problem.Quote(name)}. "
                    + "Give the number of the one you mean.",
                option
            ),
        };
    }

    /// <summary>The columns of a list such as <c>FIRST:LAST</c> or <c>A,C:F</c>, by name or number.</summary>
    public List<int> Columns(string list, string option)
    {
        var columns = new List<int>();
        foreach (var ends in list.Split(',').Select(range => range.Split(':', 2)))
        {
            var (first, last) = (Column(ends[0], option), Column(ends[^1], option));
            columns.AddRange(
                first <= last
                    ? Enumerable.Range(first, last - first + 1)
                    : throw new TableException(
                        $"column {NameOf(last)} comes before {NameOf(first)}. Give FIRST:LAST.",
                        option
                    )
            );
        }

        return columns.Distinct().Count() == columns.Count
            ? columns
            : throw new TableException($"{Problem.Quote(list)} names a column twice. Name each once.", option);
    }

    public void Dispose() => file.Dispose();

    private bool Advance()
    {
        if (heldUsed < top.Rows.Count)
        {
            (RowNumber, held) = top.Rows[heldUsed++];
            return true;
        }

        held = null;
        var hasRow = source.Read();
        RowNumber = source.RowNumber;
        return hasRow;
    }

    private bool IsBlankFrom(int first)
    {
        for (var column = first; column < CellCount; column++)
        {
            if (!this[column].Clean().IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    private TableTop FindTop(string? wanted, Func<IReadOnlyList<string>, int> recognise)
    {
        var sheets = source.Sheets;
        if (sheets.Count == 0)
        {
            return wanted is null && source is not WorkbookRows
                ? new TableTop(source, recognise)
                : throw new TableException("the file has no sheets to choose from. Leave --sheet out.", "sheet");
        }

        var names = Problem.List(sheets.Select(sheet => Problem.Quote(sheet)));
        var chosen = wanted is null
            ? sheets.Count == 1
                ? sheets[0]
                : sheets.MaxBy(sheet => Top(sheet) is var found ? (found.Recognised, found.Rows.Count > 0) : default)!
            : sheets.FirstOrDefault(sheet => sheet.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? throw new TableException(
                    $"there is no sheet {Problem.Quote(wanted)}. The sheets are: {names}.",
                    "sheet"
                );
        if (wanted is null && sheets.Count > 1)
        {
            remarks.Add($"only one of the sheets {names} is read (--sheet picks another)");
        }

        return Top(chosen);

        TableTop Top(string sheet)
        {
            source.OpenSheet(sheet);
            return new TableTop(source, recognise);
        }
    }
}
