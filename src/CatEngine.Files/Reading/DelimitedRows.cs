using Sylvan.Data.Csv;

namespace CatEngine.Files.Reading;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedRows : RowSource
{
    private readonly PeekedStream stream;
    private readonly long? length;
    private readonly CsvDataReader reader;

    public DelimitedRows(PeekedStream stream, long? length, TableOptions options)
    {
        this.stream = stream;
        this.length = length;
        var encoding = TextEncodings.Detect(stream.Head, stream.IsWhole, options.Encoding);
        var head = encoding.GetString(stream.Head).TrimStart('\uFEFF');
        if (head.Contains('\0') || head.StartsWith("%PDF", StringComparison.Ordinal))
        {
            throw new TableException("this is not a table. Save it as CSV, TSV or xlsx, or a zip that holds one.");
        }

        var delimiter = Delimiters.Detect(head, options.Delimiter);
        Format = $"{encoding.Name()}, {Delimiters.Name(delimiter)}-separated";
        var text = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        try
        {
            while (text.Peek() == '\uFEFF')
            {
                text.Read();
            }

            reader = CsvDataReader.Create(
                text,
                new CsvDataReaderOptions
                {
                    HasHeaders = false,
                    Delimiter = delimiter,
                    Comment = '\0',
                    BufferSize = 1 << 16,
                    MaxBufferSize = TableOptions.MaxRowLength,
                }
            );
        }
        catch (CsvFormatException error)
        {
            throw Explain(error);
        }
    }

    public override string Format { get; }

    public override int RowNumber => reader.RowNumber;

    public override int CellCount => reader.RowFieldCount;

    public override double? Progress => (double)stream.Position / length;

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

    public override void Dispose() => reader.Dispose();

    private static TableException Explain(CsvFormatException error) =>
        new(
            $"row {Math.Max(1, error.RowNumber)} "
                + (
                    error is CsvRecordTooLargeException
                        ? $"is longer than {TableOptions.MaxRowLength} characters, which is the limit. "
                            + "Is a quotation mark left open?"
                        : "has a quoted cell that is not closed, or has text after its closing mark. "
                            + "Close the cell just before "
                            + "its separator, and double any quotation mark inside it."
                )
        );
}
