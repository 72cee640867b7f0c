using System.Numerics;
using System.Runtime.CompilerServices;

namespace CatEngine.Analysis.Numerics;

/// <summary>
/// Arithmetic on rows of numbers. TensorPrimitives does the same, but takes longer to compile than a calibration
/// spends in it.
/// </summary>
internal static class Rows
{
    /// <summary>Adds a multiple of the values to the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> sums, ReadOnlySpan<double> values, double times = 1)
    {
        var at = 0;
        for (; at <= sums.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            (new Vector<double>(sums[at..]) + times * new Vector<double>(values[at..])).CopyTo(sums[at..]);
        }

        for (; at < sums.Length; at++)
        {
            sums[at] += times * values[at];
        }
    }

    /// <summary>Multiplies the products by the factors, and raises each to the floor.</summary>
    public static void Multiply(Span<double> products, double[] factors, double floor)
    {
        for (var at = 0; at < products.Length; at++)
        {
            var product = products[at] * factors[at];
            products[at] = product < floor ? floor : product;
        }
    }

    public static double Dot(double[] one, double[] other)
    {
        var sum = 0.0;
        for (var at = 0; at < one.Length; at++)
        {
            sum += one[at] * other[at];
        }

        return sum;
    }
}
