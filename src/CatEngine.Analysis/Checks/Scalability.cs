using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// Loevinger's H, each covariance against the greatest that the two items' margins allow, and Cronbach's alpha. Each
/// pair of items counts by the people who answered both.
/// </summary>
internal sealed record Scalability(double H, double[] ByItem, double Alpha)
{
    private const double Threshold = 0.3;
    private const int JackknifeGroups = 20;

    // Student's t for 19 degrees of freedom, one-sided at 1%.
    private const double Critical = 2.539;

    public static Scalability Of(ResponseMatrix answers, IEnumerable<PairTable> tables)
    {
        var count = answers.ItemCount;
        var (actual, greatest, pairs) = (new double[count], new double[count], 0);
        foreach (var table in tables.Where(table => table.People > 1))
        {
            var first = SharesAtOrAbove(table.Cells.Select(cell => (cell.Row, cell.Count)), table.FirstCounts.Length);
            var second = SharesAtOrAbove(
                table.Cells.Select(cell => (cell.Column, cell.Count)),
                table.SecondCounts.Length
            );
            var covariance =
                table.Cells.Sum(cell => (double)cell.Count * cell.Row * cell.Column) / table.People
                - first.Sum() * second.Sum();
            var most = MaxCovariance(first, second);
            foreach (var item in (int[])[table.First, table.Second])
            {
                actual[item] += covariance;
                greatest[item] += most;
            }

            pairs++;
        }

        var variances = answers
            .Items.Select(item => SharesAtOrAbove(answers.Counts(item.Index).Index(), item.CategoryCount))
            .Sum(steps => MaxCovariance(steps, steps));
        var covariances = actual.Sum() / (2 * pairs) * count * (count - 1);
        return new(
            actual.Sum() / greatest.Sum(),
            [.. actual.Zip(greatest, (a, b) => a / b)],
            count / (count - 1.0) * covariances / (covariances + variances)
        );
    }

    /// <summary>An H below the threshold fails only if it is below by more than its jackknife error.</summary>
    public Verdict Judge(ResponseMatrix answers, Workers workers)
    {
        var weak = answers.Items.Where(item => !(ByItem[item.Index] > Threshold)).ToList();
        var partial = workers.Quiet.Map(weak.Count > 0 ? JackknifeGroups : 0, group =>
        {
            var rest = answers.Where(row => row % JackknifeGroups != group);
            return Of(rest, PairTable.All(rest, Workers.One)).ByItem;
        });
        var isSignificant = weak.Exists(item =>
        {
            var mean = partial.Average(values => values[item.Index]);
            var error = Math.Sqrt(
                (JackknifeGroups - 1) * partial.Average(values => Math.Pow(values[item.Index] - mean, 2))
            );
            return ByItem[item.Index] + Critical * error < Threshold;
        });
        var lowest = answers.Items.MinBy(item => ByItem[item.Index])!;
        return Verdict.Of(
            "Scalable",
            weak.Count == 0,
            $"lowest H {ByItem[lowest.Index].Fixed()}, {lowest.Id}",
            "above 0.3",
            weak.Count == 0 || isSignificant ? null : "the shortfall may be chance"
        );
    }

    /// <summary>
    /// The share at or above each category from 1. A score is the count of these steps that it passes.
    /// </summary>
    private static double[] SharesAtOrAbove(IEnumerable<(int Category, int Count)> counts, int categories)
    {
        var all = counts.ToList();
        var people = (double)all.Sum(one => one.Count);
        return
        [
            .. Enumerable
                .Range(1, categories - 1)
                .Select(k => all.Where(one => one.Category >= k).Sum(one => one.Count) / people),
        ];
    }

    private static double MaxCovariance(double[] first, double[] second) =>
        first.Sum(p => second.Sum(q => Math.Min(p, q) - p * q));
}
