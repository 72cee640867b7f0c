using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers;

/// <summary>What means "no value" in a file: the usual marks, the instrument's codes and the user's own.</summary>
internal sealed class MissingMarks(IEnumerable<int> codes, IEnumerable<string> given)
{
    private readonly string[] marks =
    [
        .. codes.Select(code => $"{code}"),
        .. given.Select(mark => mark.Trim() == Cells.NotAvailable ? Cells.NotAvailableError : mark.Trim()),
    ];

    /// <summary>
    /// The marks for one column. A mark may be COLUMN=CODE, since 9 may mean missing in one column and be a real score
    /// in another.
    /// </summary>
    public static MissingMarks ForColumn(Table table, int column, IReadOnlyList<string> given) =>
        new(
            [],
            given
                .Select(mark => mark.Split('=', 2))
                .Where(parts => parts.Length == 1 || table.Column(parts[0], "missing") == column)
                .Select(parts => parts[^1])
        );

    public bool Include(ReadOnlySpan<char> cleaned) => cleaned.IsMissing() || RowFilter.IsAnyOf(cleaned, marks);
}
