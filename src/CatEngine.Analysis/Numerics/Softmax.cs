namespace CatEngine.Analysis.Numerics;

internal static class Softmax
{
    /// <summary>Replaces log-weights with probabilities. Returns the log of their normalising constant.</summary>
    /// <param name="lowestExponent">A floor for each log-weight less the largest, so that no probability is 0.</param>
    public static double InPlace(Span<double> values, double lowestExponent = double.NegativeInfinity)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in values)
        {
            largest = Math.Max(largest, value);
        }

        var total = 0.0;
        for (var k = 0; k < values.Length; k++)
        {
            total += values[k] = Math.Exp(Math.Max(values[k] - largest, lowestExponent));
        }

        for (var k = 0; k < values.Length; k++)
        {
            values[k] /= total;
        }

        return largest + Math.Log(total);
    }
}
