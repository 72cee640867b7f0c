using System.Text.Json.Serialization;

namespace CatEngine.Analysis.Checks.Dif;

/// <summary>Whether an item works differently between groups.</summary>
/// <param name="Group">The grouping column.</param>
/// <param name="UniformGain">In Nagelkerke's R², before purification, as are the other gains and <paramref name="P"/>.</param>
/// <param name="P">Of the likelihood-ratio test of the group and its interaction with theta together.</param>
/// <param name="PurifiedP">The same with the other flagged items left out of theta.</param>
/// <param name="AdjustedP">That, after Bonferroni's correction for the items and the groupings.</param>
/// <param name="Effect">How far apart two groups' expected answers lie at the same theta, in the item's SDs.</param>
/// <param name="Levels">Those two groups.</param>
/// <param name="Points">What the item adds to the sum score of the second of them, against the first, at the same theta.</param>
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
