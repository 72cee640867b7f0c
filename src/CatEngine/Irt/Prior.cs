namespace CatEngine.Irt;

/// <summary>A normal distribution of theta, held before any answer is seen.</summary>
/// <param name="Mean">The mean, within ±20.</param>
/// <param name="Sd">The standard deviation, from 0.05 to 10.</param>
public readonly record struct Prior(double Mean, double Sd)
{
    internal const string Bounds = "the mean must lie within ±20 and the SD between 0.05 and 10, on the theta metric.";

    internal static Prior StandardNormal => new(0, 1);

    internal bool IsValid => Math.Abs(Mean) <= 20 && Sd is >= 0.05 and <= 10;

    /// <summary>The log density, without its normalising constant.</summary>
    internal double LogDensity(double theta) => -0.5 * (theta - Mean) * (theta - Mean) / (Sd * Sd);
}
