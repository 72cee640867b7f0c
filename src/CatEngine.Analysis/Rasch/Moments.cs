namespace CatEngine.Analysis.Rasch;

/// <summary>The mean of an item's category, and the second and fourth moments about it.</summary>
internal readonly record struct Moments(double Mean, double Variance, double Fourth)
{
    public static Moments Of(ReadOnlySpan<double> chances)
    {
        double mean = 0,
            variance = 0,
            fourth = 0;
        for (var k = 0; k < chances.Length; k++)
        {
            mean += k * chances[k];
        }

        for (var k = 0; k < chances.Length; k++)
        {
            var squared = (k - mean) * (k - mean);
            variance += squared * chances[k];
            fourth += squared * squared * chances[k];
        }

        return new(mean, variance, fourth);
    }
}
