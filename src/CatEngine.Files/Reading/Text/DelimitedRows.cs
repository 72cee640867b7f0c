using Sylvan.Data.Csv;

namespace CatEngine.Files.Reading.Text;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedRows : TextRows
{
    // The library drops lines that start with its comment mark, so it gets one that no text has.
    private const char NoCommentMark = '\uFFFF';

    private readonly CsvDataReader reader;

    public DelimitedRows(TextFile text, char delimiter)
        : base(text, delimiter)
    {
        try
        {
            reader = CsvDataReader.Create(
                text,
                new CsvDataReaderOptions
                {
                    HasHeaders = false,
                    Delimiter = delimiter,
                    Comment = NoCommentMark,
                    // Small enough to stay off the large object heap.
                    BufferSize = 1 << 15,
                    MaxBufferSize = TableOptions.MaxRowLength,
                }
            );
        }
        catch (CsvFormatException error)
        {
            throw Explain(error);
        }
    }

    public override int RowNumber => reader.RowNumber;

    public override int CellCount => reader.RowFieldCount;

    public override ReadOnlySpan<char> this[int column] => reader.GetFieldSpan(column);

    public override bool Read()
    {
        try
        {
            return reader.Read() && (CellCount <= TableOptions.MaxColumns ? true : throw TooWide(RowNumber));
        }
        catch (CsvFormatException error)
        {
            throw Explain(error);
        }
    }

    public override void FindDigits(int[] digits, int count)
    {
        for (var column = 0; column < count; column++)
        {
            digits[column] = Cells.DigitIn(reader.GetFieldSpan(column));
        }
    }

    public override void Dispose() => reader.Dispose();

    private static TableException Explain(CsvFormatException error) =>
        error is CsvRecordTooLargeException
            ? TooLong(Math.Max(1, error.RowNumber))
            : BadQuotes(Math.Max(1, error.RowNumber));
}
