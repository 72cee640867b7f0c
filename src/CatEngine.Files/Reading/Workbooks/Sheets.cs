namespace CatEngine.Files.Reading.Workbooks;

/// <summary>Chooses the sheet that holds the table.</summary>
internal static class Sheets
{
    /// <summary>Reads the chosen sheet's first rows, and leaves the source positioned just after them.</summary>
    /// <returns>The top, its sheet, and a remark where other sheets go unread.</returns>
    public static (TableTop ReadTop, string? Sheet, string? Remark) FindTop(
        RowSource source,
        TableOptions options,
        Func<IReadOnlyList<string>, int> recognise
    )
    {
        var (sheets, wanted) = (source.Sheets, options.Sheet);
        if (sheets.Count == 0)
        {
            return source is WorkbookRows ? throw new TableException("the workbook has no visible sheet of cells.")
                : wanted is null ? (new TableTop(source, recognise), null, null)
                : throw new TableException("the file has no sheets to choose from. Leave --sheet out.", "sheet");
        }

        var names = Problem.List(sheets.Select(sheet => Problem.Quote(sheet)));
        if (wanted is not null)
        {
            var named = sheets.FirstOrDefault(one =>
                one.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
            );
            return named is not null
                ? (ReadTop(named), named, null)
                : throw new TableException(
                    $"there is no sheet {Problem.Quote(wanted)}. The sheets are: {names}.",
                    "sheet"
                );
        }

        var best = sheets.Count == 1 ? sheets[0] : sheets.MaxBy(Suitability)!;
        return (
            ReadTop(best),
            best,
            sheets.Count == 1 ? null : $"only one of the sheets {names} is read (--sheet picks another)"
        );

        (bool HasRows, bool IsAllowed, int Recognised, int Rank) Suitability(string sheet)
        {
            var top = ReadTop(sheet);
            return (top.Rows.Count > 0, options.SheetRank(sheet) >= 0, top.Recognised, options.SheetRank(sheet));
        }

        TableTop ReadTop(string sheet)
        {
            source.OpenSheet(sheet);
            return new TableTop(source, recognise);
        }
    }
}
