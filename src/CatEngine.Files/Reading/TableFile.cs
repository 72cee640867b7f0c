using System.IO.Compression;
using CatEngine.Files.Reading.Text;
using CatEngine.Files.Reading.Workbooks;

namespace CatEngine.Files.Reading;

/// <summary>
/// Finds the table in a file by the file's content, whatever its name: text, a workbook, or a zip of either.
/// </summary>
internal sealed class TableFile : IDisposable
{
    // A workbook's shared strings are held in memory while it is read.
    private const long MaxSharedStringBytes = 64 << 20;

    private static readonly string[] TableEndings = [".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls"];

    private readonly Stack<IDisposable> opened = new();
    private readonly TableOptions options;

    public TableFile(Stream stream, TableOptions options)
    {
        this.options = options;
        try
        {
            Rows = DisposeLater(Open(stream, stream.CanSeek ? stream.Length : null, isInZip: false));
        }
        catch (Exception error)
        {
            Dispose();
            if (error is InvalidDataException or NotSupportedException)
            {
                throw Damaged();
            }

            throw;
        }
    }

    public RowSource Rows { get; }

    /// <summary>The table's name inside a zip.</summary>
    public string? Entry { get; private set; }

    public static TableException Damaged() =>
        new("the zip is damaged, or has a password. Unzip it, and give the table.");

    public void Dispose()
    {
        while (opened.TryPop(out var last))
        {
            last.Dispose();
        }
    }

    private RowSource Open(Stream stream, long? length, bool isInZip)
    {
        var peeked = new PeekedStream(stream);
        var isZip = peeked.Head is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..];
        if (!isZip && peeked.Head is not [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            OtherFormats.RefuseFile(peeked.Head);
            return TextRows.Open(new TextFile(peeked, length, options.Encoding), options.Delimiter);
        }

        return OpenPacked(stream, peeked, isZip, isInZip);
    }

    private RowSource OpenPacked(Stream stream, PeekedStream peeked, bool isZip, bool isInZip)
    {
        if (!stream.CanSeek)
        {
            stream = DisposeLater(new Spool());
            peeked.CopyTo(stream);
        }

        stream.Position = 0;
        var zip = isZip ? DisposeLater(new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true)) : null;
        if (zip is not null)
        {
            OtherFormats.RefuseZip(zip);
        }

        if (zip is null || zip.GetEntry("[Content_Types].xml") is not null)
        {
            CheckSize(zip?.Entries.Sum(entry => (double)entry.Length) ?? stream.Length, options.MaxUnpackedBytes);
            CheckSize(
                zip?.Entries.Where(entry =>
                        !entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal)
                        && Path.GetExtension(entry.Name).ToLowerInvariant() is ".xml" or ".rels" or ".bin"
                        && entry.Name != "calcChain.xml"
                    )
                    .Sum(entry => (double)entry.Length)
                    ?? 0,
                MaxSharedStringBytes
            );
            stream.Position = 0;
            return new WorkbookRows(stream, zip);
        }

        if (isInZip)
        {
            throw new TableException("the zip holds another zip. Unzip it, and give the table.");
        }

        var table = FindOnlyTable(zip);
        CheckSize(table.Length, options.MaxUnpackedBytes);
        Entry = table.FullName;
        return Open(DisposeLater(new CheckedEntryStream(table)), table.Length, isInZip: true);
    }

    private static ZipArchiveEntry FindOnlyTable(ZipArchive zip)
    {
        var files = zip
            .Entries.Where(entry =>
                entry.Name is [not ('.' or '~'), ..] && !entry.FullName.Contains("__MACOSX/", StringComparison.Ordinal)
            )
            .ToList();
        var tables = files.Count == 1 ? files : files.FindAll(file => TableEndings.Contains(Ending(file)));
        if (tables.Any(table => Ending(table) != ".txt"))
        {
            tables.RemoveAll(table => Ending(table) == ".txt");
        }

        return tables switch
        {
            [{ IsEncrypted: true }] => throw Damaged(),
            [var table] => table,
            [] => throw new TableException("the zip holds no CSV, TSV or xlsx file."),
            _ => throw new TableException(
                $"the zip holds {tables.Count} tables: "
                    + $"{Problem.List(tables.Select(table => Problem.Quote(table.FullName)))}. Unzip it, and give one."
            ),
        };

        static string Ending(ZipArchiveEntry entry) => Path.GetExtension(entry.Name).ToLowerInvariant();
    }

    /// <summary>Checks a size that the zip declares. An entry is never read past its declared size.</summary>
    private static void CheckSize(double bytes, long limit)
    {
        if (bytes > limit)
        {
            throw new TableException(
                $"it unpacks to {bytes / (1 << 20):F0} MB, and the limit is {limit >> 20} MB. Give it as plain CSV."
            );
        }
    }

    private T DisposeLater<T>(T resource)
        where T : IDisposable
    {
        opened.Push(resource);
        return resource;
    }
}
