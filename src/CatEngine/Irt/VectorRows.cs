using System.Numerics;
using System.Runtime.InteropServices;

namespace CatEngine.Irt;

/// <summary>Views of a row of vectors as the numbers in it.</summary>
internal static class VectorRows
{
    public static Span<double> AsDoubles(this Vector<double>[] row) =>
        MemoryMarshal.Cast<Vector<double>, double>(row.AsSpan());

    public static ReadOnlySpan<double> AsDoubles(this ReadOnlySpan<Vector<double>> row) =>
        MemoryMarshal.Cast<Vector<double>, double>(row);
}
