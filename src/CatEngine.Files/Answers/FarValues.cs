using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers;

/// <summary>
/// Finds values such as 999 or -9 that lie far outside the rest of one scale's, for columns whose range is not known.
/// They are nearly always codes for a missing value, and one of them can reverse the sign of a mean change.
/// </summary>
/// <param name="columns">The scale's columns.</param>
/// <param name="rangeOption">
/// The option that would declare its range. Null if the range is declared, so that every value is real.
/// </param>
internal sealed class FarValues(Table table, IReadOnlyList<int> columns, string? rangeOption)
{
    private const int MostCodes = 4;
    private const int FewestOthers = 8;

    private readonly Dictionary<double, (int Count, string Place)> seen = [];

    /// <summary>Refuses the file if any of its scales has such values.</summary>
    public static void Refuse(IReadOnlyList<FarValues> scales)
    {
        if (scales.FirstOrDefault(scale => scale.Find().Count > 0) is { } first)
        {
            throw first.Refusal(scales.SelectMany(scale => scale.Remedies(scales)).Distinct());
        }
    }

    /// <param name="place">Where the value is, for a message.</param>
    public void Add(double value, int count, string place) =>
        seen[value] = seen.TryGetValue(value, out var first) ? (first.Count + count, first.Place) : (count, place);

    /// <summary>Whether the value is a typical missing code, such as 9, 99, 999, 88, 998 and 9997.</summary>
    public static bool LooksLikeCode(double value) =>
        double.IsInteger(value)
        && $"{Math.Abs(value)}" is var digits
        && digits[0] >= '6'
        && (digits.All(digit => digit == digits[0]) || (digits[..^1].All(digit => digit == '9') && digits[^1] >= '5'));

    /// <summary>
    /// A code is declared for the whole file only where no other scale could have it as a real value.
    /// </summary>
    private IEnumerable<string> Remedies(IReadOnlyList<FarValues> scales) =>
        from code in Find()
        from scope in scales.Any(other => other.Spans(code))
            ? columns.Select(column => $"{table.Argument(column)}=")
            : [""]
        select $"--missing {scope}{code}";

    private TableException Refusal(IEnumerable<string> remedies)
    {
        var far = Find();
        var rest = seen.Keys.Except(far).ToList();
        return new(
            $"{seen[far[0]].Place}: {far[0]} lies far outside the other values, which run from {rest.Min()} to "
                + $"{rest.Max()}. If it means that there is no value, pass {string.Join(' ', remedies)}. "
                + $"If it is real, pass {rangeOption}.",
            "missing"
        );
    }

    private bool Spans(double value) =>
        seen.Keys.Except(Find()).ToList() is { Count: > 0 } real && value >= real.Min() && value <= real.Max();

    /// <summary>
    /// Tries the few highest and lowest values as codes, and returns the largest set that lies apart.
    /// </summary>
    private List<double> Find()
    {
        var values = seen.Keys.Order().ToList();
        var total = seen.Values.Sum(value => (long)value.Count);
        List<double> found = [];
        for (var low = 0; rangeOption is not null && low <= MostCodes; low++)
        {
            for (var high = 0; high <= MostCodes && low + high <= values.Count - 2; high++)
            {
                List<double> far = [.. values[..low], .. values[^high..]];
                var others = total - far.Sum(value => (long)seen[value].Count);
                var (from, to) = (values[low], values[^(high + 1)]);
                if (
                    far.Count > found.Count
                    && others >= FewestOthers
                    && far.TrueForAll(value => IsFar(value, from, to, others, total))
                )
                {
                    found = far;
                }
            }
        }

        return found;
    }

    private bool IsFar(double value, double from, double to, long others, long total)
    {
        var gap = Math.Max(from - value, value - to) / (to - from);
        var isNegativeCode = value < 0 && from >= 0 && double.IsInteger(value) && (value == -1 || LooksLikeCode(value));

        // In a large sample, many values at 99 with none between 68 and 99 are not the tail of a distribution.
        var isSpike = seen[value].Count > 1 && others >= 100 && gap > 0.25 && Math.Abs(value) > 10;
        return (gap > 5 && others >= 0.8 * total) || isNegativeCode || (LooksLikeCode(value) && (gap >= 1 || isSpike));
    }
}
