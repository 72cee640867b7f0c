using System.IO.Compression;
using CatEngine.Files.Reading.Text;
using ExcelDataReader;
using ExcelNumberFormat;

namespace CatEngine.Files.Reading.Workbooks;

/// <summary>The rows of an Excel workbook.</summary>
internal sealed class WorkbookRows : RowSource
{
    // A tiny file can declare a very distant last cell, and every cell up to it is then visited.
    private const long MaxCells = 200_000_000;

    private readonly IExcelDataReader reader;
    private readonly List<string> sheets = [];
    private readonly Dictionary<int, NumberFormat?> formats = [];
    private readonly ZipArchive? zip;
    private HashSet<(int Row, int Column)> uncalculated = [];
    private WorkbookCell[] cells = [];
    private int rowNumber;

    /// <param name="zip">The same stream as an archive. Null for an xls file.</param>
    public WorkbookRows(Stream stream, ZipArchive? zip)
    {
        this.zip = zip;

        // The library asks for Windows-1252 on its first use.
        TextEncodings.RegisterCodePages();
        var settings = new ExcelReaderConfiguration { LeaveOpen = true };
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

    public override ReadOnlySpan<char> this[int column] => cells[column].Text;

    public override WorkbookCell[] WorkbookCells => cells;

    public override void OpenSheet(string name)
    {
        Guarded(() =>
        {
            reader.Reset();
            while (reader.Name != name && reader.NextResult()) { }

            return true;
        });
        rowNumber = 0;
        cells = reader.FieldCount <= TableOptions.MaxColumns ? new WorkbookCell[reader.FieldCount] : throw TooWide(1);
        if ((long)reader.RowCount * Math.Max(1, reader.FieldCount) > MaxCells)
        {
            throw new TableException($"sheet {Problem.Quote(name)} spans over {MaxCells} cells. Save it as CSV.");
        }

        uncalculated = zip is null ? [] : Guarded(() => UncalculatedFormulas.In(zip, name));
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
                length += (cells[column] = CellAt(column)).Text.Length;
            }

            return length <= TableOptions.MaxRowLength
                ? true
                : throw new TableException(
                    $"row {rowNumber} is longer than {TableOptions.MaxRowLength} characters, which is the limit."
                );
        });

    public override void Dispose() => reader.Dispose();

    // On a damaged workbook the library may throw any exception from its XML, zip or index code.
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

    private static string NameOf(CellError error) =>
        error switch
        {
            CellError.NA => Cells.NotAvailableError,
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            _ => $"#{error}!",
        };

    private WorkbookCell CellAt(int column) =>
        reader.GetCellError(column) is { } error ? new(NameOf(error))
        : uncalculated.Count > 0 && uncalculated.Contains((rowNumber, column + 1)) ? new(Cells.Uncalculated)
        : WorkbookCell.Of(reader.GetValue(column), FormatAt(column));

    private NumberFormat? FormatAt(int column)
    {
        var index = reader.GetNumberFormatIndex(column);
        if (!formats.TryGetValue(index, out var format))
        {
            var code = index switch
            {
                // These show in the order of the viewer's country, which the file does not hold.
                14 => "yyyy-mm-dd",
                22 => "yyyy-mm-dd hh:mm",
                _ => reader.GetNumberFormatString(column),
            };
            var isGeneral = code is null or "" or "@" || code.Equals("General", StringComparison.OrdinalIgnoreCase);
            format = formats[index] = isGeneral || code!.Length > 255 ? null : new NumberFormat(code);
        }

        return format is { IsValid: true } ? format : null;
    }
}
