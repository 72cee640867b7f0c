using System.Globalization;
using System.Text;
using ClosedXML.Excel;

namespace CatEngine.Tests.Fixtures;

/// <summary>Made-up answers in the layouts and formats that people's programs write.</summary>
internal static class Exports
{
    /// <summary>The knee items as the questionnaire numbers them.</summary>
    public const string Knee =
        "pain,washing,transport,walking,standing,limping,kneeling,night_pain,work,give_way,shopping,stairs";

    public const string Hip =
        "pain,washing,transport,dressing,shopping,walking,stairs,standing,limping,sudden_pain,work,night_pain";

    /// <summary>A knee before surgery, with a sum of 18.</summary>
    public const string Before = "1,2,2,1,2,1,0,1,2,3,2,1";

    /// <summary>A knee after surgery, with a sum of 41.</summary>
    public const string After = "3,4,4,3,4,3,2,3,4,4,4,3";

    public const double ThetaBefore = 0.0296;
    public const double ThetaAfter = 2.665;

    public static readonly string[] Formats =
    [
        "csv",
        "tsv in UTF-16",
        "semicolons in Windows-1252",
        "R's table",
        "zip",
        "xlsx",
        "xlsx in a zip",
        "xls",
    ];

    public static string Sample(string name) => Path.Combine(RealData.RepositoryRoot, "tests", "samples", name);

    /// <summary>Formats each cell of a list with a pattern, where {0} is the cell and {1} its number.</summary>
    public static string Each(this string list, string pattern) =>
        string.Join(
            ',',
            list.Split(',')
                .Select((cell, index) => string.Format(CultureInfo.InvariantCulture, pattern, cell, index + 1))
        );

    public static string Recoded(this string row, Func<int, int> recode) =>
        string.Join(',', row.Split(',').Select(int.Parse).Select(recode));

    /// <summary>The codes of a full KOOS or HOOS, as its form has them.</summary>
    public static string FullForm(bool isHip) =>
        string.Join(
            ',',
            new[]
            {
                ("S", isHip ? 5 : 7),
                ("P", isHip ? 10 : 9),
                ("A", 17),
                ("SP", isHip ? 4 : 5),
                ("Q", 4),
            }.SelectMany(scale => Enumerable.Range(1, scale.Item2).Select(number => $"{scale.Item1}{number}"))
        );

    /// <summary>A full form's row with 2 for these codes and 0 for the rest.</summary>
    public static string FullRow(bool isHip, string codes) =>
        string.Join(',', FullForm(isHip).Split(',').Select(code => codes.Split(' ').Contains(code) ? 2 : 0));

    /// <summary>The first 300 rows of a file in docs/examples, in one of <see cref="Formats"/>.</summary>
    public static byte[] Example(string name, string format)
    {
        var lines = File.ReadLines(Path.Combine(RealData.RepositoryRoot, "docs", "examples", name)).Take(301).ToList();
        var csv = string.Concat(lines.Select(line => $"{line}\r\n"));
        return format switch
        {
            "csv" => csv.Utf8(),
            "tsv in UTF-16" => Encoding.Unicode.GetBytes($"\uFEFF{csv.Replace(',', '\t')}"),
            "semicolons in Windows-1252" => Encoding.Latin1.GetBytes(
                $"Données\r\n{csv.Replace(',', ';').Replace('.', ',')}"
            ),
            "R's table" => string.Concat(
                    lines.Select(
                        (line, row) => $"{(row == 0 ? "" : $"\"{row}\" ")}{line.Each("\"{0}\"").Replace(',', ' ')}\n"
                    )
                )
                .Utf8(),
            "zip" => Samples.Zip((name, csv.Utf8())),
            "xlsx" => Workbook(csv),
            "xlsx in a zip" => Samples.Zip(("a.xlsx", Workbook(csv))),
            "xls" => File.ReadAllBytes(Sample("files/examples.xls")),
            _ => throw new ArgumentException(format),
        };
    }

    /// <summary>Cells that read as numbers, other than in the first column, become numbers.</summary>
    public static byte[] Workbook(string csv, Action<IXLWorksheet>? change = null)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("Data");
        foreach (var (row, line) in csv.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Index())
        {
            foreach (var (column, cell) in line.Split(',').Index().Where(cell => cell.Item.Length > 0))
            {
                sheet.Cell(row + 1, column + 1).Value =
                    column > 0 && double.TryParse(cell, out var number) ? number : cell;
            }
        }

        change?.Invoke(sheet);
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return bytes.ToArray();
    }
}
