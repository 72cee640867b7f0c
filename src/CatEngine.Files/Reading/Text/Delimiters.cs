namespace CatEngine.Files.Reading.Text;

/// <summary>Finds what separates a text table's cells.</summary>
internal static class Delimiters
{
    // The comma loses a tie with those before it: it is also the decimal mark of the files that use the others.
    private static readonly Delimiter[] Known =
    [
        new('\t', "tab"),
        new(';', "semicolon"),
        new('|', "bar"),
        new(',', "comma"),
        new(' ', "space"),
    ];

    /// <summary>The mark that cuts the most lines into the same number of cells.</summary>
    public static char Detect(string head, string? named)
    {
        if (named is not null)
        {
            return Known
                .Where(known => named == known.Name || named == $"{known.Mark}")
                .Select(known => (char?)known.Mark)
                .FirstOrDefault()
                ?? throw TableException.Usage("delimiter", "--delimiter: use comma, semicolon, tab, bar or space.");
        }

        if (head is ['s', 'e', 'p', '=', var declared, '\r' or '\n', ..] && Known.Any(known => known.Mark == declared))
        {
            return declared;
        }

        var (best, mostLines) = (',', 0);
        foreach (var (mark, _) in Known)
        {
            if (mark != ' ' && head.Contains(mark) && AgreeingLines(head, mark) is var lines && lines > mostLines)
            {
                (best, mostLines) = (mark, lines);
            }
        }

        // Spaces must cut twice as many lines alike, so most files need not be tried.
        var lineEnds =
            head.AsSpan().Count('\n') + head.Replace("\r\n", "", StringComparison.Ordinal).AsSpan().Count('\r');
        return lineEnds + 1 > 2 * mostLines && SpacedLines(head) > 2 * mostLines ? ' ' : best;
    }

    public static string Name(char mark) => Known.First(known => known.Mark == mark).Name;

    /// <summary>
    /// Spaces are also found inside cells, so they count only where most lines agree, or in a list as R prints it. The
    /// header may be a cell short, since R gives none to its row names.
    /// </summary>
    private static int SpacedLines(string head)
    {
        var lines = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (lines is [['$', _, ..], _, _, ..])
        {
            return lines.Length;
        }

        var counts = Array.ConvertAll(lines, line => SpacedRows.Split(line)?.Count ?? 0);
        var (usual, agreeing) = counts.CountBy(count => count).DefaultIfEmpty().MaxBy(one => (one.Value, one.Key));
        agreeing += counts.Length > 0 && counts[0] == usual - 1 ? 1 : 0;
        var header = counts.FirstOrDefault(count => count == usual || count == usual - 1);
        return header > 1 && agreeing > 1 && agreeing * 2 > lines.Length ? agreeing : 0;
    }

    private static int AgreeingLines(string head, char mark)
    {
        var linesByCount = new Dictionary<int, int>();
        var (count, most, isQuoted, previous) = (0, 0, false, '\n');
        foreach (var letter in head + "\n")
        {
            // A quote opens only at a cell's start, or doubled: elsewhere it is inches or seconds.
            if (letter == '"' && (isQuoted || previous is '\n' or '\r' or '"' or ',' or ';' or '\t' or '|'))
            {
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && letter == mark)
            {
                count++;
            }
            else if (!isQuoted && letter is '\r' or '\n' && count > 0)
            {
                linesByCount.TryGetValue(count, out var earlier);
                linesByCount[count] = earlier + 1;
                most = Math.Max(most, earlier + 1);
                count = 0;
            }

            previous = letter;
        }

        return most;
    }

    private sealed record Delimiter(char Mark, string Name);
}
