using CatEngine.Files.Reading.Workbooks;

namespace CatEngine.Files.Reading;

/// <summary>A file's rows as text, one at a time, before anything is known of their meaning.</summary>
internal abstract class RowSource : IDisposable
{
    /// <summary>Such as "UTF-8, comma-separated".</summary>
    public abstract string Format { get; }

    /// <summary>As a spreadsheet numbers it, from 1.</summary>
    public abstract int RowNumber { get; }

    public abstract int CellCount { get; }

    /// <summary>From 0 to 1, where the length is known.</summary>
    public abstract double? Progress { get; }

    /// <summary>A workbook's sheets that can be seen. Empty for a text file.</summary>
    public virtual IReadOnlyList<string> Sheets => [];

    /// <summary>The current row with its types and formats, until the next is read. Null for a text file.</summary>
    public virtual WorkbookCell[]? WorkbookCells => null;

    /// <summary>Whether every line starts with a quoted cell, as R writes a table with row names.</summary>
    public virtual bool QuotesFirstCells => false;

    /// <summary>What the user should check about the rows read so far.</summary>
    public virtual string? Warning => null;

    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Read();

    /// <summary>Fills in the value of each of the first cells that is one digit, and -1 for any other.</summary>
    public virtual void FindDigits(int[] digits, int count)
    {
        for (var column = 0; column < count; column++)
        {
            digits[column] = Cells.DigitIn(this[column]);
        }
    }

    /// <summary>Goes to the top of one of <see cref="Sheets"/>.</summary>
    public virtual void OpenSheet(string name) => throw new NotSupportedException();

    public abstract void Dispose();

    protected static TableException TooWide(int row) =>
        new(
            $"row {row} has more than {TableOptions.MaxColumns} columns, which is the limit. Keep only those you need."
        );
}
