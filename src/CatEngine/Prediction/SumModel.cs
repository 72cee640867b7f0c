using System.Numerics;
using System.Runtime.CompilerServices;
using CatEngine.Irt;

namespace CatEngine.Prediction;

/// <summary>
/// The mean and variance of each item's category, and of their total, for each kind of respondent. Safe to share
/// between threads.
/// </summary>
internal sealed class SumModel
{
    private static readonly ConditionalWeakTable<Quadrature, SumModel> ByQuadrature = [];

    // Filled on first use, since an adaptive test touches few of a large bank's items.
    private readonly Moments?[] byItem;

    private SumModel(IAnswerTable table, SumMethod method, int? firstItem)
    {
        Table = table;
        Method = method;
        FirstItem = firstItem;
        byItem = new Moments[table.ItemCount];
        Total = new(new Vector<double>[table.LogPrior.Length], new Vector<double>[table.LogPrior.Length]);
        for (var item = 0; item < table.ItemCount; item++)
        {
            var (means, variances) = MomentsOf(table.ProbabilitiesOnce(item));
            LogWeights.Add(Total.Means, means);
            LogWeights.Add(Total.Variances, variances);
        }
    }

    public IAnswerTable Table { get; }

    public SumMethod Method { get; }

    /// <summary>
    /// The item with which whole tests came out shortest for their error. The best single item is not always that one.
    /// </summary>
    public int? FirstItem { get; }

    public Moments Total { get; }

    public Moments this[int item] => byItem[item] ??= MomentsOf(Table.Probabilities(item));

    public static SumModel Of(LatentClasses classes, int? firstItem = null) =>
        new(classes, SumMethod.LatentClasses, firstItem);

    public static SumModel Of(Quadrature quadrature) =>
        ByQuadrature.GetValue(quadrature, static table => new(table, SumMethod.ItemResponseModel, null));

    private Moments MomentsOf(ReadOnlySpan<Vector<double>> rows)
    {
        var width = Table.LogPrior.Length;
        var (means, variances) = (new Vector<double>[width], new Vector<double>[width]);
        for (var i = 0; i < width; i++)
        {
            for (var category = 1; category * width < rows.Length; category++)
            {
                means[i] += category * rows[category * width + i];
                variances[i] += category * category * rows[category * width + i];
            }

            variances[i] -= means[i] * means[i];
        }

        return new(means, variances);
    }

    public sealed record Moments(Vector<double>[] Means, Vector<double>[] Variances);
}
