using CatEngine.Files.Answers;

namespace CatEngine.Files.Scoring;

/// <summary>
/// Counts the numbers in a column that are no scores of its scale. Where there are many, the column holds another
/// scoring, and the values that happen to lie in range would be read wrongly.
/// </summary>
internal sealed class OutOfRange
{
    private double? first;
    private bool areVaried;

    public long Count { get; private set; }

    public void Add(double number)
    {
        if (!FarValues.LooksLikeCode(number))
        {
            Count++;
            areVaried |= (first ??= number) != number;
        }
    }

    /// <summary>One value, however often it occurs, is more likely a code for "no score".</summary>
    public bool AreManyComparedWith(long inRange) => areVaried && Count * 10 > inRange;
}
