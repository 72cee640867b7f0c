using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Tests.Fixtures;

/// <summary>The tables in tests/expected.</summary>
internal static class Expected
{
    public static string PathOf(string name) => Path.Combine(RealData.RepositoryRoot, "tests", "expected", name);

    public static List<Dictionary<string, string>> Table(string name) => Rows(File.ReadAllText(PathOf(name)));

    /// <summary>Plain CSV, in which a quoted cell may hold commas but not line ends.</summary>
    public static List<Dictionary<string, string>> Rows(string csv, char separator = ',')
    {
        var lines = csv.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(line => Cells(line, separator))
            .ToList();
        Assert.True(lines.Count > 1, $"There are no rows in: {csv}");
        Assert.All(lines, cells => Assert.Equal(lines[0].Count, cells.Count));
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) => double.Parse(row[column], null);

    public static int Integer(this Dictionary<string, string> row, string column) => int.Parse(row[column], null);

    public static double[] Numbers(this Dictionary<string, string> row, params string[] columns) =>
        [.. columns.Where(column => row[column] != "").Select(row.Number)];

    public static Response[] ResponsesTo(this Dictionary<string, string> row, Instrument instrument) =>
        [
            .. instrument
                .Items.Where(item => row[item.Id] != "")
                .Select(item => new Response(item.Id, row.Integer(item.Id))),
        ];

    private static List<string> Cells(string line, char separator)
    {
        var cells = new List<string>();
        foreach (var piece in line.Split(separator))
        {
            if (cells is [.., var last] && last.Count('"') % 2 == 1)
            {
                cells[^1] += separator + piece;
            }
            else
            {
                cells.Add(piece);
            }
        }

        return [.. cells.Select(cell => cell.StartsWith('"') ? cell[1..^1].Replace("\"\"", "\"") : cell)];
    }
}
