namespace CatEngine.Files.Scoring;

/// <summary>
/// Notices sums of answers that were coded one higher, as the original Oxford totals of 12 to 60 are. Most of those are
/// also valid sums of 0 to 48, with another meaning, so the column is judged as a whole.
/// </summary>
/// <param name="shift">How much higher such sums are: the number of items.</param>
internal sealed class ShiftedSums(double lowest, double highest, int shift)
{
    // Sums that only the shifted range holds, and sums that it does not.
    private long onlyShifted;
    private long onlyOwn;

    /// <summary>Null unless the sums look shifted.</summary>
    public string? Evidence =>
        onlyShifted > onlyOwn
            ? $"the sums look as if they run from {lowest + shift} to {highest + shift}, not {lowest}-{highest}: "
                + $"{onlyShifted} are above {highest}, and {onlyOwn} below {lowest + shift}."
            : null;

    public void Add(double sum)
    {
        onlyShifted += sum > highest && sum <= highest + shift ? 1 : 0;
        onlyOwn += sum >= lowest && sum < lowest + shift ? 1 : 0;
    }
}
