using System.Globalization;
using ExcelNumberFormat;

namespace CatEngine.Files.Reading.Workbooks;

/// <summary>
/// A workbook's cell. Its value is what is scored, and what it shows is what is copied to the output.
/// </summary>
/// <param name="Text">The value, whatever the cell's format: 2.5 stays 2.5 where the sheet shows 3.</param>
/// <param name="Value">A double, DateTime, TimeSpan or bool. Null for text, errors and blanks.</param>
/// <param name="Format">Null for Excel's "General".</param>
internal readonly record struct WorkbookCell(string Text, object? Value = null, NumberFormat? Format = null)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>
    /// The text that the sheet shows, except that a number keeps any digits that its format would round away.
    /// </summary>
    public string Shown
    {
        get
        {
            if (Value is null or bool || Format is null)
            {
                return Text == Cells.NotAvailableError ? Cells.NotAvailable : Text;
            }

            var shown = Formatted(Format, Value);
            var hidesDigits = Value is double && !Digits(shown).Contains(Digits(Text), StringComparison.Ordinal);
            return shown.Length == 0 || hidesDigits ? Text : shown;
        }
    }

    public static WorkbookCell Of(object? value, NumberFormat? format) =>
        value switch
        {
            null => new(""),
            string text => new(text),
            bool flag => new(flag ? "TRUE" : "FALSE", flag),
            double number => new(
                number.ToString(double.IsInteger(number) && Math.Abs(number) < 1e21 ? "F0" : "G15", Invariant),
                number,
                format
            ),
            DateTimeOffset time => Of(time.DateTime, format),
            DateTime time => new(
                time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", Invariant),
                time,
                format
            ),
            TimeSpan duration => new(duration.ToString(), duration, format),
            _ => new(Convert.ToString(value, Invariant) ?? ""),
        };

    /// <summary>Returns an empty string if the library cannot apply the format to this value.</summary>
    private static string Formatted(NumberFormat format, object value)
    {
        try
        {
            return format.Format(value, Invariant).Trim();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return "";
        }
    }

    private static string Digits(string text) =>
        string.Concat(text.TakeWhile(letter => letter != 'E').Where(char.IsAsciiDigit)).Trim('0');
}
