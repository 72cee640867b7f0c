using System.Text.Json.Serialization;

namespace CatEngine.Analysis.Checks.Dif;

/// <summary>Whether an item works differently between groups.</summary>
/// <param name="Group">The grouping column.</param>
/// <param name="UniformGain">
/// The gain in Nagelkerke's R². All the gains and <paramref name="P"/> are from before purification.
/// </param>
/// <param name="P">
/// The p value of the likelihood-ratio test of the group and its interaction with theta together.
/// </param>
/// <param name="PurifiedP">That test's p value with the other flagged items left out of theta.</param>
/// <param name="AdjustedP">The purified p value, Bonferroni-corrected for the items and the groupings.</param>
/// <param name="Effect">How far apart two groups' expected answers lie at the same theta, in the item's SDs.</param>
/// <param name="Levels">The two groups that the effect compares.</param>
/// <param name="Points">
/// What the item adds to the sum score of the second group, compared with the first, at the same theta.
/// </param>
internal sealed record ItemDif(
    string Item,
    string Group,
    double UniformGain,
    double NonUniformGain,
    double P,
    double PurifiedP,
    double AdjustedP,
    double Effect,
    string[] Levels,
    double Points,
    bool Flagged
)
{
    public double Gain => UniformGain + NonUniformGain;

    /// <summary>The item's expected category by the purified regression, for a group's level and a theta.</summary>
    [JsonIgnore]
    public Func<int, double, double> Expected { get; init; } = (_, _) => double.NaN;
}
