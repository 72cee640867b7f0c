using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>The mean of other subscales, which needs every one of them.</summary>
internal sealed record SummarySubscale(
    string Id,
    string Label,
    Direction Direction,
    bool IsInProfile,
    ItemSubscale[] Parts
) : Subscale(Id, Label, Direction, IsInProfile, Parts.Average(part => part.Lowest), Parts.Average(part => part.Highest))
{
    public override double? ValueOf(ReadOnlySpan<int> categories)
    {
        double? total = 0;
        foreach (var part in Parts)
        {
            total += part.ValueOf(categories);
        }

        return total / Parts.Length;
    }

    public override string WhyMissing(int[] categories) =>
        $"it needs {Problem.List(Parts.Where(part => part.ValueOf(categories) is null).Select(part => part.Id))}";
}
