using System.Globalization;
using ExcelDataReader;

namespace CatEngine.Files.Reading;

/// <summary>The rows of an Excel workbook, each cell as the text that it stands for.</summary>
internal sealed class WorkbookRows : RowSource
{
    // A sheet can name a far corner in a few bytes, and every cell up to it is then visited.
    private const long MaxCells = 200_000_000;

    private readonly IExcelDataReader reader;
    private readonly List<string> sheets = [];
    private string[] cells = [];
    private int rowNumber;

    public WorkbookRows(Stream stream)
    {
        var settings = new ExcelReaderConfiguration { FallbackEncoding = TextEncodings.Windows1252, LeaveOpen = true };
        reader = Guarded(() => ExcelReaderFactory.CreateReader(stream, settings));
        do
        {
            if (reader.Name is not null && reader.VisibleState is null or "visible")
            {
                sheets.Add(reader.Name);
            }
        } while (Guarded(reader.NextResult));
    }

    public override string Format => $"Excel, sheet {Problem.Quote(reader.Name)}";

    public override int RowNumber => rowNumber;

    public override int CellCount => cells.Length;

    public override double? Progress => (double)rowNumber / Math.Max(1, reader.RowCount);

    public override IReadOnlyList<string> Sheets => sheets;

    public override ReadOnlySpan<char> this[int column] => cells[column];

    public override void OpenSheet(string name)
    {
        Guarded(() =>
        {
            for (reader.Reset(); reader.Name != name && reader.NextResult();) { }

            return true;
        });
        rowNumber = 0;
        cells = reader.FieldCount <= TableOptions.MaxColumns ? new string[reader.FieldCount] : throw TooWide(1);
        if ((long)reader.RowCount * Math.Max(1, reader.FieldCount) > MaxCells)
        {
            throw new TableException($"sheet {Problem.Quote(name)} spans over {MaxCells} cells. Save it as CSV.");
        }
    }

    public override bool Read() =>
        Guarded(() =>
        {
            if (!reader.Read())
            {
                return false;
            }

            rowNumber++;
            var length = 0L;
            for (var column = 0; column < cells.Length; column++)
            {
                length += (cells[column] = TextOf(column)).Length;
            }

            return length <= TableOptions.MaxRowLength
                ? true
                : throw new TableException(
                    $"row {rowNumber} is longer than {TableOptions.MaxRowLength} characters, which is the limit."
                );
        });

    public override void Dispose() => reader.Dispose();

    // The library meets a damaged workbook with whatever its XML, zip or index code happens to throw.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not TableException)
        {
            throw new TableException(
                "the workbook is damaged, or has a password. Save it again as xlsx or CSV, without one."
            );
        }
    }

    private string TextOf(int column) =>
        reader.GetValue(column) switch
        {
            // Also a formula's error, such as #N/A, which the library does not tell from a blank.
            null => "",
            string text => text,

            // An ID of 007 is often the number 7 with the format 000.
            double number
                when reader.GetNumberFormatString(column) is { Length: > 1 } format
                    && !format.AsSpan().ContainsAnyExcept('0')
                    && double.IsInteger(number) => number.ToString(format, CultureInfo.InvariantCulture),
            double number => number.ToString(
                double.IsInteger(number) && Math.Abs(number) < 1e21 ? "F0" : "G15",
                CultureInfo.InvariantCulture
            ),
            DateTime time => time.ToString(
                time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            ),
            bool flag => flag ? "TRUE" : "FALSE",
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };
}
