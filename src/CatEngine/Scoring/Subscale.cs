using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>A score from some of an instrument's items, or from its other subscales.</summary>
/// <param name="IsInProfile">Whether a patient is shown it, and is warned before a skip that would lose it.</param>
internal abstract record Subscale(
    string Id,
    string Label,
    Direction Direction,
    bool IsInProfile,
    double Lowest,
    double Highest
)
{
    /// <summary>Returns null where too many answers are missing.</summary>
    /// <param name="categories">One for each of the instrument's items, or <see cref="Answer.None"/>.</param>
    public abstract double? ValueOf(ReadOnlySpan<int> categories);

    /// <summary>Says why there is no value, such as "4 of 9 answered, and it needs 5".</summary>
    public abstract string WhyMissing(int[] categories);
}
