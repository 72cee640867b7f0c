namespace CatEngine;

/// <summary>Names that are safe in a URL, a column header and a comma-separated list.</summary>
internal static class Identifiers
{
    public const string Rule =
        "cannot be an id. Use up to 64 of A-Z, a-z, 0-9, '_', '-' and '.', starting with a letter or digit.";

    private const int MaxLength = 64;

    public static bool IsValid(string name)
    {
        var isValid = name.Length is > 0 and <= MaxLength && char.IsAsciiLetterOrDigit(name[0]);
        foreach (var letter in name)
        {
            isValid &= IsAllowed(letter);
        }

        return isValid;
    }

    /// <summary>Turns any name into an id. Returns an empty string if the name has no Latin letter or digit.</summary>
    public static string From(string name)
    {
        var id = string.Concat(name.Trim().Select(letter => IsAllowed(letter) ? letter : '_'));
        return id[Math.Max(0, id.Length - MaxLength)..].TrimStart('_', '-', '.');
    }

    /// <summary>A text's runs of Latin letters and digits, in lower case, with one separator between them.</summary>
    public static string Slug(string text, char separator) =>
        string.Join(
            separator,
            string.Concat(text.Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );

    private static bool IsAllowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or '.';
}
