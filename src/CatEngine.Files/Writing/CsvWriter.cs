using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using CatEngine.Files.Reading;

namespace CatEngine.Files.Writing;

/// <summary>Comma-separated values that open safely in a spreadsheet.</summary>
internal sealed class CsvWriter : TableWriter
{
    // Spreadsheets in some countries also split at semicolons and tabs, which would start a cell that was not checked.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");
    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

    private readonly StreamWriter writer;
    private bool isInRow;

    public CsvWriter(Stream stream, IReadOnlyList<string> header)
    {
        writer = new StreamWriter(stream, new UTF8Encoding(false), bufferSize: 1 << 15, leaveOpen: true);
        foreach (var name in header)
        {
            Text(name);
        }

        EndRow();
    }

    public override void Text(ReadOnlySpan<char> text)
    {
        Separate();
        if (text is [var only] && char.IsAsciiLetterOrDigit(only))
        {
            writer.Write(only);
        }
        else if (text.ContainsAny(NeedQuotes))
        {
            writer.Write(WouldBeFormula(text) ? "\"'" : "\"");
            writer.Write(text.ToString().Replace("\"", "\"\"", StringComparison.Ordinal));
            writer.Write('"');
        }
        else
        {
            writer.Write(WouldBeFormula(text) ? "'" : "");
            writer.Write(text);
        }
    }

    public override void Number(double? number, int decimals = 4)
    {
        Separate();
        if (number is not { } value)
        {
            return;
        }

        if (decimals >= PowersOfTen.Length || !(Math.Abs(value) < 1e12))
        {
            writer.Write(value.ToString(CultureInfo.InvariantCulture));
            return;
        }

        // Integer arithmetic is several times faster than formatting a double and never gives "-0".
        var units = (ulong)Math.Round(Math.Abs(value) * PowersOfTen[decimals]);
        var isNegative = value < 0 && units > 0;
        Span<char> text = stackalloc char[24];
        var (start, end) = (text.Length, text.Length);
        for (var place = -decimals; place <= 0 || units > 0; place++, units /= 10)
        {
            if (place == 0 && start < end)
            {
                text[--start] = '.';
            }

            if (place >= 0 || start < end || units % 10 > 0)
            {
                text[--start] = (char)('0' + units % 10);
            }
        }

        if (isNegative)
        {
            text[--start] = '-';
        }

        writer.Write(text[start..end]);
    }

    public override void Flag(bool? flag) =>
        Text(
            flag switch
            {
                true => "true",
                false => "false",
                null => "",
            }
        );

    public override void Json(JsonNode value) => Text(value.ToJsonString(Instruments.Json.JsonLayout.Readable));

    public override void EndRow()
    {
        writer.Write('\n');
        isInRow = false;
    }

    public override void Dispose() => writer.Dispose();

    private static bool WouldBeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart() switch
        {
            ['=' or '@' or '＝' or '＠' or '＋' or '－', ..] => true,
            ['+' or '-', _, ..] signed => !signed.TrimEnd().TryNumber(out _),
            _ => false,
        };

    private void Separate()
    {
        if (isInRow)
        {
            writer.Write(',');
        }

        isInRow = true;
    }
}
