namespace CatEngine.Files.Reading.Workbooks;

/// <summary>Chooses the sheet that holds the table.</summary>
internal static class Sheets
{
    /// <summary>Leaves the source just below the top that it gives.</summary>
    /// <param name="wanted">Null for the sheet whose header fits best.</param>
    /// <returns>The top, and a remark where other sheets go unread.</returns>
    public static (TableTop Top, string? Remark) FindTop(
        RowSource source,
        string? wanted,
        Func<IReadOnlyList<string>, int> recognise
    )
    {
        var sheets = source.Sheets;
        if (sheets.Count == 0)
        {
            return source is WorkbookRows ? throw new TableException("the workbook has no visible sheet of cells.")
                : wanted is null ? (new TableTop(source, recognise), null)
                : throw new TableException("the file has no sheets to choose from. Leave --sheet out.", "sheet");
        }

        var names = Problem.List(sheets.Select(sheet => Problem.Quote(sheet)));
        if (wanted is not null)
        {
            var named = sheets.FirstOrDefault(one =>
                one.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
            );
            return named is not null
                ? (Top(named), null)
                : throw new TableException(
                    $"there is no sheet {Problem.Quote(wanted)}. The sheets are: {names}.",
                    "sheet"
                );
        }

        return sheets.Count == 1
            ? (Top(sheets[0]), null)
            : (Top(sheets.MaxBy(Fit)!), $"only one of the sheets {names} is read (--sheet picks another)");

        (int, bool) Fit(string sheet) => Top(sheet) is var top ? (top.Recognised, top.Rows.Count > 0) : default;

        TableTop Top(string sheet)
        {
            source.OpenSheet(sheet);
            return new TableTop(source, recognise);
        }
    }
}
