namespace CatEngine;

/// <summary>One thing wrong with an input.</summary>
/// <param name="Field">
/// Where the problem is, as a JSON path such as <c>responses[2].value</c>; empty for the whole input.
/// </param>
/// <param name="Message">What is wrong and how to fix it.</param>
public sealed record Problem(string Field, string Message)
{
    /// <summary>The field and the message on one line.</summary>
    public override string ToString() => Field.Length == 0 ? Message : $"{Field}: {Message}";

    /// <summary>A user's text as a message repeats it: quoted, on one line, and cut when long.</summary>
    internal static string Quote(ReadOnlySpan<char> text)
    {
        const int longest = 60;
        var shown = text.Length > longest ? $"{text[..longest].TrimEnd()}..." : text.ToString();
        var quoted = new System.Text.StringBuilder("\"");
        foreach (var rune in shown.EnumerateRunes())
        {
            quoted.Append(System.Text.Rune.IsControl(rune) ? " " : rune.ToString());
        }

        return quoted.Append('"').ToString();
    }

    /// <summary>The choices that a message offers, cut when there are many.</summary>
    internal static string List(IEnumerable<string> choices)
    {
        const int most = 15;
        var all = choices.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }
}
