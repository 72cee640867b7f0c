using System.Text;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// A name as it is compared: its letters in lower case and its numbers without leading zeros, cut into words. "KOOS_P02
/// pre" has the key "koosp2pre" and the words koos, p, 2 and pre. A point keeps two numbers apart, so A1_0 is not A10.
/// </summary>
internal sealed class SplitName
{
    // For each letter of the key: where it starts and ends in the text, and whether it starts a word.
    private readonly List<Letter> letters = [];

    public SplitName(string text)
    {
        Text = text;
        var key = new StringBuilder(text.Length);
        for (var place = 0; place < text.Length; place++)
        {
            if (!char.IsLetterOrDigit(text[place]))
            {
                continue;
            }

            var (start, startsWord) = (place, StartsWord(text, place));
            if (startsWord && char.IsDigit(text[place]))
            {
                if (key.Length > 0 && char.IsDigit(key[^1]))
                {
                    key.Append('.');
                    letters.Add(new(place, place, true));
                }

                while (text[place] == '0' && place + 1 < text.Length && char.IsDigit(text[place + 1]))
                {
                    place++;
                }
            }

            key.Append(char.ToLowerInvariant(text[place]));
            letters.Add(new(start, place + 1, startsWord));
        }

        Key = key.ToString();
    }

    public string Text { get; }

    public string Key { get; }

    /// <summary>Each word's place in the key.</summary>
    public IEnumerable<WordPlace> WordPlaces
    {
        get
        {
            for (var (start, end) = (0, 1); end <= Key.Length; end++)
            {
                if (IsBoundary(end))
                {
                    if (Key[start] != '.')
                    {
                        yield return new(start, end);
                    }

                    start = end;
                }
            }
        }
    }

    public string[] Words => [.. WordPlaces.Select(word => Key[word.Start..word.End])];

    /// <summary>Whether a word starts or ends at this place in the key.</summary>
    public bool IsBoundary(int place) => place == Key.Length || letters[place].StartsWord;

    /// <summary>The text before a place in the key. Empty where it has no letter or digit.</summary>
    public string Before(int start) => start == 0 ? "" : Text[..letters[start].Start];

    /// <summary>The text after a place in the key. Empty where it has no letter or digit.</summary>
    public string After(int end) => end == Key.Length ? "" : Text[letters[end - 1].End..];

    private static bool StartsWord(string text, int place) =>
        place == 0
        || !char.IsLetterOrDigit(text[place - 1])
        || char.IsDigit(text[place]) != char.IsDigit(text[place - 1])
        || (
            char.IsUpper(text[place])
            && (char.IsLower(text[place - 1]) || (place + 1 < text.Length && char.IsLower(text[place + 1])))
        );

    public sealed record WordPlace(int Start, int End);

    private sealed record Letter(int Start, int End, bool StartsWord);
}
