using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Numerics;

internal static class Correlations
{
    /// <summary>Pearson's correlation, over the pairs in which neither value is NaN.</summary>
    public static double Of(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double n = 0,
            x = 0,
            y = 0,
            xx = 0,
            yy = 0,
            xy = 0;
        for (var i = 0; i < first.Length; i++)
        {
            var (a, b) = (first[i], second[i]);
            if (!double.IsNaN(a + b))
            {
                (n, x, y, xx, yy, xy) = (n + 1, x + a, y + b, xx + a * a, yy + b * b, xy + a * b);
            }
        }

        return (xy - x * y / n) / Math.Sqrt((xx - x * x / n) * (yy - y * y / n));
    }

    /// <summary>A symmetric matrix with 1 on its diagonal.</summary>
    public static double[][] Pairwise(int count, Func<int, int, double> correlate, Workers workers)
    {
        var lower = workers.Quiet.Map(count, i => Enumerable.Range(0, i).Select(j => correlate(i, j)).ToArray());
        return
        [
            .. lower.Select(
                (_, i) => lower.Select((_, j) => i == j ? 1 : lower[Math.Max(i, j)][Math.Min(i, j)]).ToArray()
            ),
        ];
    }

    /// <summary>The pairs of items, the most correlated first.</summary>
    public static List<ItemPair> Ranked(this double[][] matrix, IReadOnlyList<Instruments.Item> items) =>
        [
            .. from i in Enumerable.Range(0, matrix.Length)
            from j in Enumerable.Range(0, i)
            where double.IsFinite(matrix[i][j])
            orderby matrix[i][j] descending
            select new ItemPair([items[j].Id, items[i].Id], matrix[i][j]),
        ];

    /// <summary>
    /// Returns the eigenvalues, largest first, and the loadings on the first component. An unknown correlation counts
    /// as 0.
    /// </summary>
    public static (double[] Values, double[] Loadings) Eigen(this double[][] matrix)
    {
        var parts = Matrix<double>
            .Build.DenseOfRowArrays(matrix)
            .Map(value => double.IsFinite(value) ? value : 0)
            .Evd(Symmetricity.Symmetric);
        var values = parts.EigenValues.Select(value => value.Real).ToList();
        var first = parts.EigenVectors.Column(values.IndexOf(values.Max()));
        return ([.. values.OrderDescending()], [.. first * Math.CopySign(Math.Sqrt(values.Max()), first.Sum())]);
    }
}
