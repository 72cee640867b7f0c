using System.Numerics;
using System.Runtime.InteropServices;

namespace CatEngine.Irt;

/// <summary>Rows of numbers that are kept as whole vectors.</summary>
internal static class VectorRows
{
    public static Span<double> AsDoubles(this Vector<double>[] row) =>
        MemoryMarshal.Cast<Vector<double>, double>(row.AsSpan());

    public static ReadOnlySpan<double> AsDoubles(this ReadOnlySpan<Vector<double>> row) =>
        MemoryMarshal.Cast<Vector<double>, double>(row);

    public static double Dot(this ReadOnlySpan<Vector<double>> row, ReadOnlySpan<Vector<double>> other)
    {
        other = other[..row.Length];
        var sum = Vector<double>.Zero;
        for (var i = 0; i < row.Length; i++)
        {
            sum += row[i] * other[i];
        }

        return Vector.Sum(sum);
    }

    /// <summary>The dot products of one row with two others.</summary>
    public static (double First, double Second) Dots(
        this ReadOnlySpan<Vector<double>> row,
        ReadOnlySpan<Vector<double>> first,
        ReadOnlySpan<Vector<double>> second
    )
    {
        first = first[..row.Length];
        second = second[..row.Length];

        // Even and odd places are summed apart, so that an addition need not wait for the one before it.
        Vector<double> firstEven = default,
            firstOdd = default,
            secondEven = default,
            secondOdd = default;
        var i = 0;
        for (; i < row.Length - 1; i += 2)
        {
            firstEven = Vector.MultiplyAddEstimate(row[i], first[i], firstEven);
            secondEven = Vector.MultiplyAddEstimate(row[i], second[i], secondEven);
            firstOdd = Vector.MultiplyAddEstimate(row[i + 1], first[i + 1], firstOdd);
            secondOdd = Vector.MultiplyAddEstimate(row[i + 1], second[i + 1], secondOdd);
        }

        if (i < row.Length)
        {
            firstEven += row[i] * first[i];
            secondEven += row[i] * second[i];
        }

        return (Vector.Sum(firstEven + firstOdd), Vector.Sum(secondEven + secondOdd));
    }
}
