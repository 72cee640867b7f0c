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
}
