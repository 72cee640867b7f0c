using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace CatEngine.Files.Reading;

/// <summary>What the text of a cell means, in every file.</summary>
internal static class Cells
{
    /// <summary>The text that some programs write for a missing value.</summary>
    public const string NotAvailable = "#N/A";

    /// <summary>A workbook's #N/A error. It is a failed look-up, not a missing value.</summary>
    public const string NotAvailableError = "#N/A!";

    /// <summary>A workbook's formula that has no result.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    private static readonly string[] MissingMarks = ["NA", "N/A", NotAvailable, ".", "NULL", "NaN"];

    /// <summary>
    /// Trims spaces of any width, and quotation marks that the parser left because of a stray space.
    /// </summary>
    public static ReadOnlySpan<char> Clean(this ReadOnlySpan<char> cell)
    {
        if (cell.Length > 0 && cell[0] is > '"' and <= '~' && cell[^1] is > '"' and <= '~')
        {
            return cell;
        }

        cell = cell.Trim().Trim("\u200B\u200E\u200F\uFEFF\u001A").Trim();
        return cell is ['"', .. var quoted, '"'] ? quoted.Trim() : cell;
    }

    public static bool IsMissing(this ReadOnlySpan<char> cleaned)
    {
        foreach (var mark in MissingMarks)
        {
            if (cleaned.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return cleaned.IsEmpty;
    }

    /// <summary>What is wrong with a cell that holds a spreadsheet's error, and how to correct it. Else null.</summary>
    public static string? FormulaProblem(this ReadOnlySpan<char> cleaned) =>
        cleaned switch
        {
            Uncalculated => "the formula has no result. Open the workbook in Excel, and save it.",
            NotAvailableError => "#N/A is a formula's error. Correct it or, if it means that there is no value, pass "
                + "--missing \"#N/A\".",
            ['#', .., '!' or '?'] => $"{Problem.Quote(cleaned)} is a formula's error. Correct it in the workbook.",
            _ => null,
        };

    /// <summary>
    /// Accepts a point or a comma as the decimal mark. Scores are small, so neither ever groups thousands.
    /// </summary>
    public static bool TryNumber(this ReadOnlySpan<char> cleaned, out double number)
    {
        number = 0;
        if (cleaned.Length is 0 or > 40)
        {
            return false;
        }

        Span<char> text = stackalloc char[cleaned.Length];
        cleaned.Replace(text, ',', '.');
        text.Replace('\u2212', '-');
        foreach (ref var letter in text)
        {
            // Full-width digits, as an East Asian keyboard types them.
            letter = letter is >= '０' and <= '９' ? (char)(letter - '０' + '0') : letter;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            && double.IsFinite(number);
    }

    /// <summary>Returns -1 unless the cell is one digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int DigitIn(ReadOnlySpan<char> cell) =>
        cell.Length == 1 && (uint)(cell[0] - '0') <= 9 ? cell[0] - '0' : -1;

    public static bool HasLetter(string text) => Has(text, char.IsLetter);

    public static bool HasDigit(string text) => Has(text, char.IsDigit);

    public static bool HasLetterOrDigit(string text) => Has(text, char.IsLetterOrDigit);

    public static string[] WordsIn(string list) => list.Split(' ');

    /// <summary>A name's letters and digits in lower case, by which names are compared.</summary>
    public static string Key(ReadOnlySpan<char> name)
    {
        var key = new StringBuilder(name.Length);
        foreach (var letter in name)
        {
            if (char.IsLetterOrDigit(letter))
            {
                key.Append(char.ToLowerInvariant(letter));
            }
        }

        return key.ToString();
    }

    private static bool Has(string text, Func<char, bool> isWanted)
    {
        foreach (var letter in text)
        {
            if (isWanted(letter))
            {
                return true;
            }
        }

        return false;
    }
}
