using CatEngine.Instruments;
using CatEngine.Prediction;

namespace CatEngine.Scoring;

/// <summary>
/// An instrument's classical sum and the scales tabulated by it. An item adds its lowest code plus its category, which
/// is its code unless the item is reversed or has merged answers.
/// </summary>
internal sealed class SumRule
{
    private readonly int itemCount;
    private readonly IReadOnlyList<ScaleScore>[] scalesByTotal;

    public SumRule(IReadOnlyList<Item> items, int maxMissing, IReadOnlyList<Scale> scales)
    {
        itemCount = items.Count;
        MaxMissing = maxMissing;
        Scales = scales;
        Lowest = items.Sum(item => item.Codes.Lowest);
        Highest = Lowest + items.Sum(item => item.CategoryCount - 1);
        scalesByTotal =
        [
            .. Enumerable
                .Range(0, scales.Count == 0 ? 0 : Highest - Lowest + 1)
                .Select(total =>
                    scales
                        .Select(scale => new ScaleScore(scale.Id, scale.BySum[total], scale.Direction))
                        .ToArray()
                        .AsReadOnly()
                ),
        ];
    }

    public int Lowest { get; }

    public int Highest { get; }

    /// <summary>How many answers may be missing, each then replaced by the mean of the others.</summary>
    public int MaxMissing { get; }

    public IReadOnlyList<Scale> Scales { get; }

    /// <summary>The instrument's latent classes. Null where it has none.</summary>
    public SumModel? Model { get; init; }

    public SumMeaning Meaning { get; init; } = SumMeaning.None;

    /// <summary>Where a sum stands in each norm. One between two whole sums stands between theirs.</summary>
    public Standing[] StandingsOf(double? sum) =>
        sum is { } value && Meaning.Norms.Count > 0
            ? [.. Meaning.Norms.Select(norm => new Standing(norm.Id, norm.SharesLower.At(value - Lowest)))]
            : [];

    /// <param name="total">The total of the categories that were answered.</param>
    public Score ScoreOf(int total, int answered, Estimate? estimate) =>
        new(answered, estimate, Prorate(total, answered), answered == itemCount ? ScalesAt(total) : null);

    /// <summary>The sum, from the total of the categories that were answered.</summary>
    private double? Prorate(int total, int answered) =>
        itemCount - answered <= MaxMissing ? Lowest + (double)total * itemCount / answered : null;

    /// <summary>The scales, from the total of every item's category.</summary>
    public IReadOnlyList<ScaleScore> ScalesAt(int total) => scalesByTotal.Length == 0 ? [] : scalesByTotal[total];
}
