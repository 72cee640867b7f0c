using System.Text;

namespace CatEngine.Files.Reading.Text;

/// <summary>The rows of a table as R writes or prints it: any run of spaces separates two cells.</summary>
internal sealed class SpacedRows(TextFile text) : TextRows(text, ' ')
{
    private readonly TextFile text = text;
    private readonly char[] buffer = new char[1 << 14];
    private readonly StringBuilder line = new();
    private Memory<char> unread;
    private bool followsReturn;
    private List<string> cells = [];
    private int rowNumber;

    public override int RowNumber => rowNumber;

    public override int CellCount => cells.Count;

    public override ReadOnlySpan<char> this[int column] => cells[column];

    /// <summary>Returns null if a quoted cell is not closed. A quotation mark inside one is written \" or "".</summary>
    public static List<string>? Split(ReadOnlySpan<char> line)
    {
        var cells = new List<string>();
        while (!(line = line.TrimStart(" \t")).IsEmpty)
        {
            var isQuoted = line[0] == '"';
            var end = isQuoted ? QuotedLength(line) : line.IndexOfAny(' ', '\t');
            if (isQuoted && end < 0)
            {
                return null;
            }

            end = end < 0 ? line.Length : end;
            cells.Add(
                isQuoted
                    ? new StringBuilder()
                        .Append(line[1..(end - 1)])
                        .Replace("\"\"", "\"")
                        .Replace("\\\"", "\"")
                        .ToString()
                    : line[..end].ToString()
            );
            line = line[end..];
        }

        return cells;
    }

    public override bool Read()
    {
        rowNumber++;
        if (!ReadLine())
        {
            return false;
        }

        cells = Split(line.ToString()) ?? throw BadQuotes(rowNumber);
        return cells.Count <= TableOptions.MaxColumns ? true : throw TooWide(rowNumber);
    }

    public override void Dispose() => text.Dispose();

    private static int QuotedLength(ReadOnlySpan<char> line)
    {
        for (var place = 1; place < line.Length; place++)
        {
            if (line[place..] is ['\\' or '"', '"', ..])
            {
                place++;
            }
            else if (line[place] == '"')
            {
                return line[place..] is [_] or [_, ' ' or '\t', ..] ? place + 1 : -1;
            }
        }

        return -1;
    }

    /// <summary>Replaces TextReader.ReadLine, which would hold a line of any length.</summary>
    private bool ReadLine()
    {
        line.Clear();
        while (!unread.IsEmpty || !(unread = buffer.AsMemory(0, text.Read(buffer.AsSpan()))).IsEmpty)
        {
            unread = followsReturn && unread.Span[0] == '\n' ? unread[1..] : unread;
            var end = unread.Span.IndexOfAny('\r', '\n');
            followsReturn = end >= 0 && unread.Span[end] == '\r';
            line.Append(end < 0 ? unread : unread[..end]);
            unread = end < 0 ? default : unread[(end + 1)..];
            if (line.Length > TableOptions.MaxRowLength)
            {
                throw TooLong(rowNumber);
            }

            if (end >= 0)
            {
                return true;
            }
        }

        return line.Length > 0;
    }
}
