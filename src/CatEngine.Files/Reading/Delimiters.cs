namespace CatEngine.Files.Reading;

/// <summary>Finds what separates a text table's cells.</summary>
internal static class Delimiters
{
    // The comma comes last, so that it loses a tie: it is also the decimal mark of the files that use the others.
    private static readonly (char Mark, string Name)[] Known =
    [
        ('\t', "tab"),
        (';', "semicolon"),
        ('|', "bar"),
        (',', "comma"),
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
                ?? throw TableException.Usage("delimiter", "--delimiter: use comma, semicolon, tab or bar.");
        }

        if (head is ['s', 'e', 'p', '=', var declared, '\r' or '\n', ..] && Known.Any(known => known.Mark == declared))
        {
            return declared;
        }

        var best = Known.Select(known => (known.Mark, Lines: AgreeingLines(head, known.Mark))).MaxBy(one => one.Lines);
        return best.Lines > 0 ? best.Mark : ',';
    }

    public static string Name(char mark) => Known.First(known => known.Mark == mark).Name;

    private static int AgreeingLines(string head, char mark)
    {
        var linesByCount = new Dictionary<int, int>();
        var (count, isQuoted, previous) = (0, false, '\n');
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
                linesByCount[count] = linesByCount.GetValueOrDefault(count) + 1;
                count = 0;
            }

            previous = letter;
        }

        return linesByCount.Values.DefaultIfEmpty().Max();
    }
}
