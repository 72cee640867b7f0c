using System.IO.Compression;
using System.Text;

namespace CatEngine.Files.Reading;

/// <summary>Refuses common formats that cannot be read. Each message names the format and how to get a CSV.</summary>
internal static class OtherFormats
{
    private const string Spss =
        "this is an SPSS data file. In SPSS, choose File > Export > CSV Data, and save the values, not their labels.";

    private const string Stata =
        "this is a Stata data file. Save a CSV from Stata with: export delimited using answers.csv, nolabel";

    private const string Sas =
        "this is a SAS data file. Save a CSV from SAS with: "
        + "proc export data=NAME outfile=\"answers.csv\" dbms=csv; run;";

    private const string R =
        "this is an R data file. Save a CSV from R with: write.csv(NAME, \"answers.csv\", row.names = FALSE)";

    private const string OpenDocument =
        "this is an OpenDocument file. In LibreOffice, choose File > Save As, and pick CSV or xlsx.";

    private const string NotATable = "Save the table as CSV, TSV or xlsx, or a zip that holds one.";

    private static readonly (string Start, string Message)[] Signatures =
    [
        ("$FL2", Spss),
        ("$FL3", Spss),
        ("<stata_dta>", Stata),
        ("HEADER RECORD*******LIB", Sas),
        ("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060", Sas),
        ("RDX", R),
        ("X\n\0\0\0", R),
        ("\u001F\u008B", "this is a gzip file, or an R data file. Unpack it, or save a CSV from R with write.csv."),
        ("7z\u00BC\u00AF", "this is a 7-Zip archive. Unpack it, and give the table."),
        ("PAR1\u0015", $"this is a Parquet file. {NotATable}"),
        ("%PDF", $"this is a PDF, not a table. {NotATable}"),
    ];

    public static void RefuseFile(ReadOnlySpan<byte> head)
    {
        var start = Encoding.Latin1.GetString(head[..Math.Min(head.Length, 512)]);
        string? message = null;
        foreach (var known in Signatures)
        {
            message ??= start.StartsWith(known.Start, StringComparison.Ordinal) ? known.Message : null;
        }

        if (message == R && !head.Contains((byte)0))
        {
            return;
        }

        ThrowIfNotNull(message);

        // Stata before version 13: its release, its byte order, and the file's type.
        if (head is [>= 102 and <= 115, 1 or 2, 1, 0, ..])
        {
            throw new TableException(Stata);
        }

        if (start.Contains("SPSS PORT FILE", StringComparison.Ordinal))
        {
            throw new TableException(Spss);
        }
    }

    public static void RefuseZip(ZipArchive zip) =>
        ThrowIfNotNull(
            zip.GetEntry("mimetype") is not null ? OpenDocument
            : zip.GetEntry("word/document.xml") is not null ? $"this is a Word document. {NotATable}"
            : zip.GetEntry("Index/Document.iwa") is not null
                ? "this is an Apple Numbers file. In Numbers, choose File > Export To, and pick CSV or Excel."
            : null
        );

    public static void RefuseText(string head)
    {
        var start = head.AsSpan().TrimStart();
        var isMarkup = ((string[])["<?xml", "<!doctype", "<html", "<table", "<meta"]).Any(tag =>
            head.AsSpan().TrimStart().StartsWith(tag, StringComparison.OrdinalIgnoreCase)
        );
        var isJson = start is ['[' or '{', .. var rest] && rest.TrimStart() is ['{' or '"', ..];
        var controls = 0;
        foreach (var letter in head)
        {
            controls += letter < '\t' ? 1 : 0;
        }

        if (controls * 50 > head.Length)
        {
            throw new TableException($"this is not a table. {NotATable}");
        }

        if (isMarkup)
        {
            throw new TableException(
                head.Contains("<office:document", StringComparison.Ordinal)
                    ? OpenDocument
                    : "this is a web page or XML, whatever its name. Open it in Excel, and save it as xlsx or CSV."
            );
        }

        if (isJson)
        {
            throw new TableException($"this is JSON, not a table. {NotATable}");
        }
    }

    private static void ThrowIfNotNull(string? message)
    {
        if (message is not null)
        {
            throw new TableException(message);
        }
    }
}
