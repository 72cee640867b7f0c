using System.Buffers;
using System.Text;

namespace CatEngine.Files.Reading.Text;

/// <summary>
/// Judges text that is not UTF-8 and so was read as Windows-1252. Any bytes can be read so, and the file does not say
/// which code page it is in.
/// </summary>
internal static class WesternGuess
{
    // Western words have at most three accented letters in a row, as in the Icelandic "þýð". In other scripts every
    // letter is outside ASCII.
    private const int LongestWesternRun = 3;

    // The characters that Windows-1252 has and Latin-1 lacks.
    private const string Windows1252Extras = "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ";

    private static readonly SearchValues<char> WordBreaks = SearchValues.Create(" \t\r\n,;|\"");
    private static readonly string[] OtherLatin = ["windows-1250", "windows-1254", "windows-1257", "macintosh"];

    private static readonly string[] OtherScripts =
    [
        "windows-1251",
        "windows-1253",
        "windows-1255",
        "windows-1256",
        "shift_jis",
        "gbk",
        "euc-kr",
    ];

    /// <summary>The first word that no Western language would hold, if there is one.</summary>
    public static string? GarbledWord(ReadOnlySpan<char> text)
    {
        var (run, isVaried) = (0, false);
        for (var place = 0; place < text.Length; place++)
        {
            var isCounted = IsFromCodePage(text[place]) && !char.IsWhiteSpace(text[place]);
            isVaried = isCounted && run > 0 && (isVaried || text[place] != text[place - 1]);
            run = isCounted ? run + 1 : 0;

            // In the two-byte scripts every other byte may be plain ASCII.
            var isDense = isCounted && !char.IsLetter(text[place]) && SymbolsBefore(text, place) >= 3;
            if ((run > LongestWesternRun && isVaried) || isDense || text[place] is >= '\u0080' and <= '\u009F')
            {
                return WordAt(text, place);
            }
        }

        return null;
    }

    public static TableException Refusal(string word) =>
        new(
            "it is not in UTF-8, and its encoding cannot be told. Save it as UTF-8, or pass the one that reads right: "
                + $"{Readings(word, [.. OtherScripts, .. OtherLatin, "windows-1252"])}.",
            "encoding"
        );

    /// <summary>Shows the word that other code pages would read most differently.</summary>
    public static string? Warning(ReadOnlySpan<char> text)
    {
        var words = new HashSet<string>();
        for (var place = 0; place < text.Length && words.Count < 50; place++)
        {
            if (IsFromCodePage(text[place]))
            {
                words.Add(WordAt(text, place));
            }
        }

        if (words.MaxBy(word => OtherLatin.Count(name => ReadAs(word, name) != word)) is not { } shown)
        {
            return null;
        }

        var hasOnlyLetters = shown.All(letter => char.IsLetter(letter) || char.IsAscii(letter));
        var otherScripts = hasOnlyLetters ? OtherScripts[..1] : OtherScripts;
        return $"the file is not in UTF-8, so it was read as Windows-1252, as in {Problem.Quote(shown)}. If that is "
            + $"misspelt, pass the one that reads right: {Readings(shown, [.. OtherLatin, .. otherScripts])}.";
    }

    /// <summary>
    /// How many different symbols of the code page a word has in the few characters before this place.
    /// </summary>
    private static int SymbolsBefore(ReadOnlySpan<char> text, int place)
    {
        var before = text[Math.Max(0, place - 6)..place];
        return before[(before.LastIndexOfAny(WordBreaks) + 1)..]
            .ToString()
            .Distinct()
            .Count(letter => IsFromCodePage(letter) && !char.IsLetter(letter));
    }

    private static bool IsFromCodePage(char letter) =>
        letter is >= '\u0080' and <= '\u00FF' || (letter > '\u00FF' && Windows1252Extras.Contains(letter));

    private static string WordAt(ReadOnlySpan<char> text, int place)
    {
        const int reach = 12;
        var before = text[Math.Max(0, place - reach)..place];
        var after = text[place..Math.Min(text.Length, place + reach)];
        var length = after.IndexOfAny(WordBreaks) is >= 0 and var end ? end : after.Length;
        return string.Concat(before[(before.LastIndexOfAny(WordBreaks) + 1)..], after[..length]);
    }

    private static string ReadAs(string word, string encoding) =>
        CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetString(TextEncodings.Windows1252.GetBytes(word));

    private static string Readings(string word, string[] encodings) =>
        string.Join(
            ", ",
            encodings
                .Select(name => (Name: name, Text: ReadAs(word, name)))
                .DistinctBy(reading => reading.Text)
                .Where(reading => reading.Text != word || reading.Name == "windows-1252")
                .Select(reading => $"--encoding {reading.Name} gives {Problem.Quote(reading.Text)}")
        );
}
