namespace CatEngine.Irt;

/// <summary>
/// Muraki's (1992) generalised partial credit model: P(X = k) is proportional to exp(Σ_{j ≤ k} a (theta - b_j)).
/// With a = 1 it is Masters's (1982) partial credit model. The steps b_j may come in any order.
/// </summary>
internal sealed class PartialCreditModel : ItemModel
{
    private PartialCreditModel(double slope, ReadOnlySpan<double> steps)
        : base(slope, steps) { }

    /// <summary>Disordered steps can act together as one jump from the lowest category to the highest.</summary>
    public override double Steepness => Slope * Thresholds.Count;

    public override ItemParameters Parameters => ItemParameters.PartialCredit(Slope, Thresholds);

    public static PartialCreditModel FromSteps(double slope, ReadOnlySpan<double> steps) => new(slope, steps);

    public override void LogProbabilities(double theta, Span<double> byCategory)
    {
        byCategory = byCategory[..CategoryCount];
        byCategory[0] = 0;
        var largest = 0.0;
        for (var k = 1; k < byCategory.Length; k++)
        {
            byCategory[k] = byCategory[k - 1] + Slope * (theta - Thresholds[k - 1]);
            largest = Math.Max(largest, byCategory[k]);
        }

        var total = 0.0;
        foreach (var exponent in byCategory)
        {
            total += Math.Exp(exponent - largest);
        }

        foreach (ref var exponent in byCategory)
        {
            exponent -= largest + Math.Log(total);
        }
    }

    public override void Curves(double theta, Span<CategoryCurve> byCategory)
    {
        Span<double> chances = stackalloc double[CategoryCount];
        LogProbabilities(theta, chances);
        double mean = 0,
            variance = 0;
        for (var k = 0; k < chances.Length; k++)
        {
            chances[k] = Math.Exp(chances[k]);
            mean += k * chances[k];
        }

        for (var k = 0; k < chances.Length; k++)
        {
            variance += (k - mean) * (k - mean) * chances[k];
        }

        for (var k = 0; k < chances.Length; k++)
        {
            byCategory[k] = new(chances[k], Slope * (k - mean), -Slope * Slope * variance);
        }
    }
}
