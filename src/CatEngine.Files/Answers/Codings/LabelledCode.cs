using System.Text.RegularExpressions;
using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Codings;

/// <summary>
/// A cell that gives an answer's code and its label together: "2 - Moderate", "1: Mild" or "Mild (1)".
/// </summary>
/// <param name="NeedsKnownLabel">True for "2 Moderate", since "2 days" has the same form.</param>
internal readonly partial record struct LabelledCode(int Code, string Label, bool NeedsKnownLabel)
{
    /// <summary>
    /// Whether a label means a missing answer, alone or as in "0 - Not answered". A workbook's error #N/A does not.
    /// </summary>
    public static bool SaysNoAnswer(string label) =>
        label.AsSpan().FormulaProblem() is null
        && Cells.Key(label)
            is "notanswered"
                or "noanswer"
                or "unanswered"
                or "notapplicable"
                or "na"
                or "missing"
                or "unknown"
                or "dontknow"
                or "donotknow"
                or "refused"
                or "declined"
                or "skipped"
                or "notdone"
                or "prefernottosay"
                or "prefernottoanswer";

    /// <summary>
    /// Returns null for any other text, and for two answers, such as "2-3" or "1: Mild, 2: Moderate".
    /// </summary>
    public static LabelledCode? Parse(string cell) =>
        cell.Length <= 300
        && Pattern().Match(cell) is { Success: true, Groups: var parts }
        && parts["label"].Value.Any(char.IsLetter)
        && !SecondAnswer().IsMatch(parts["label"].Value)
            ? new(int.Parse(parts["code"].Value, null), parts["label"].Value, parts["bare"].Success)
            : null;

    // "5-15 minutes" is a label alone, so one that starts with a digit needs a separator that no range has.
    [GeneratedRegex(
        """
            ^(?: (?<code>-?[0-9]{1,3}) (?: \s*[:=]\s* | \s+[-–—]\s+ | \s*[-–—.,)]\s*(?=[^0-9\s]) ) (?<label>.+)
               | [(\[] (?<code>-?[0-9]{1,3}) [)\]] \s* (?<label>.+)
               | (?<label>.+?) \s* [(\[] (?<code>-?[0-9]{1,3}) [)\]]
               | (?<code>-?[0-9]{1,3}) \s* \( (?<label>.+) \)
               | (?<code>-?[0-9]{1,3}) (?<bare>\s+) (?<label>.+)
            )$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Pattern();

    [GeneratedRegex(
        @"^(or|and|to)\s+[0-9]|[,;/|]\s*[0-9]+\s*([:=]|\s[-–—]\s|$)|[(\[][0-9]+[)\]]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SecondAnswer();
}
