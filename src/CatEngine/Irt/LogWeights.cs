using System.Numerics;

namespace CatEngine.Irt;

/// <summary>A posterior that is kept as logarithms.</summary>
internal static class LogWeights
{
    /// <summary>exp(-100) adds nothing to a sum that holds exp(0), and stays clear of slow subnormal numbers.</summary>
    public const double LowestExponent = -100;

    public static void Add(Vector<double>[] logs, ReadOnlySpan<Vector<double>> logLikelihood)
    {
        for (var i = 0; i < logs.Length; i++)
        {
            logs[i] += logLikelihood[i];
        }
    }

    /// <summary>Fills in shares that sum to 1.</summary>
    public static void ToShares(Vector<double>[] logs, Vector<double>[] shares)
    {
        var peak = Peak(logs);
        var total = Vector<double>.Zero;
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = Vector.Exp(
                Vector.MaxNative(logs[i] - new Vector<double>(peak), new Vector<double>(LowestExponent))
            );
            total += shares[i];
        }

        var scale = 1 / Vector.Sum(total);
        foreach (ref var share in shares.AsSpan())
        {
            share *= scale;
        }
    }

    public static double Peak(Vector<double>[] logs)
    {
        var largest = logs[0];
        foreach (var values in logs)
        {
            largest = Vector.MaxNative(largest, values);
        }

        var peak = largest[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            peak = double.MaxNative(peak, largest[lane]);
        }

        return peak;
    }
}
