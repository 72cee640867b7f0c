using CatEngine.Analysis.Data;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// Loevinger's H, each covariance against the greatest that the two items' margins allow, and Cronbach's alpha.
/// </summary>
internal sealed record Scalability(double H, double[] ByItem, double Alpha)
{
    /// <param name="complete">Rows that answer every item.</param>
    public static Scalability Of(ResponseMatrix complete, Func<int, int, int[,]> crossTable)
    {
        var (count, people) = (complete.ItemCount, (double)complete.RowCount);

        // The share at or above each category from 1. A score is the count of these steps that it passes.
        var passing = Enumerable
            .Range(0, count)
            .Select(complete.Counts)
            .Select(counts => Enumerable.Range(1, counts.Length - 1).Select(k => counts[k..].Sum() / people).ToArray())
            .ToList();
        var (actual, greatest) = (new double[count], new double[count]);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                var table = crossTable(i, j);
                var products = table
                    .Cast<int>()
                    .Select((cell, place) => (double)cell * (place / table.GetLength(1)) * (place % table.GetLength(1)))
                    .Sum();
                var (covariance, most) = (products / people - passing[i].Sum() * passing[j].Sum(), Greatest(i, j));
                (actual[i], actual[j], greatest[i], greatest[j]) = (
                    actual[i] + covariance,
                    actual[j] + covariance,
                    greatest[i] + most,
                    greatest[j] + most
                );
            }
        }

        var variances = Enumerable.Range(0, count).Sum(i => Greatest(i, i));
        return new(
            actual.Sum() / greatest.Sum(),
            [.. actual.Zip(greatest, (a, b) => a / b)],
            count / (count - 1.0) * actual.Sum() / (actual.Sum() + variances)
        );

        double Greatest(int i, int j) => passing[i].Sum(p => passing[j].Sum(q => Math.Min(p, q) - p * q));
    }
}
