using System.Numerics;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Prediction;

/// <summary>
/// One respondent's predicted sum: the answers so far, plus what the posterior expects of the items that have none.
/// Reusable, and after its first steps it allocates nothing.
/// </summary>
internal sealed class SumPredictor
{
    // Beyond this range of unknown points, the recursion costs much and the sum is close to normal.
    private const int MostPointsForRecursion = 120;

    private readonly SumModel model;
    private readonly SumRule sums;
    private readonly bool[] isAnswered;
    private readonly Vector<double>[] logWeights;
    private readonly Vector<double>[] weights;
    private readonly Vector<double>[] unknownMeans;
    private readonly Vector<double>[] unknownVariances;
    private readonly Vector<double>[] weightedRest;
    private int answered;
    private int knownTotal;
    private int unknownRange;
    private (double Mean, double Variance)? unknown;

    public SumPredictor(SumModel model, SumRule sums)
    {
        this.model = model;
        this.sums = sums;
        isAnswered = new bool[model.Table.ItemCount];
        (logWeights, weights, weightedRest) = (Row(), Row(), Row());
        (unknownMeans, unknownVariances) = (Row(), Row());
        Reset();

        Vector<double>[] Row() => new Vector<double>[model.Table.LogPrior.Length];
    }

    public void Reset()
    {
        model.Table.LogPrior.CopyTo(logWeights, 0);
        model.Total.Means.CopyTo(unknownMeans, 0);
        model.Total.Variances.CopyTo(unknownVariances, 0);
        Array.Clear(isAnswered);
        (answered, knownTotal, unknownRange, unknown) = (0, 0, sums.Highest - sums.Lowest, null);
    }

    /// <summary>A skip changes nothing: its item stays unknown, and is taken to be missing at random.</summary>
    public void Observe(Answer answer)
    {
        if (answer.IsSkip)
        {
            return;
        }

        LogWeights.Add(logWeights, model.Table.LogProbability(answer.Item, answer.Category));
        var (means, variances) = model[answer.Item];
        for (var i = 0; i < means.Length; i++)
        {
            unknownMeans[i] -= means[i];
            unknownVariances[i] -= variances[i];
        }

        isAnswered[answer.Item] = true;
        answered++;
        knownTotal += answer.Category;
        unknownRange -= model.Table.CategoryCount(answer.Item) - 1;
        unknown = null;
    }

    /// <summary>Returns null before the first answer.</summary>
    public PredictedSum? Predict()
    {
        if (answered == 0)
        {
            return null;
        }

        var (mean, variance) = unknownRange == 0 ? (0, 0) : Unknown();
        double least = sums.Lowest + knownTotal;
        var (value, sd) = (least + Math.Clamp(mean, 0, unknownRange), Math.Sqrt(Math.Max(0, variance)));
        var reach = Estimate.Z95 * sd;
        return new(
            value,
            sd,
            Math.Max(least, value - reach),
            Math.Min(least + unknownRange, value + reach),
            model.Method
        );
    }

    /// <summary>
    /// Returns each table's expected score over the sum's distribution, since a table is seldom straight. Empty before
    /// the first answer.
    /// </summary>
    public PredictedScale[] PredictScales()
    {
        if (sums.Scales.Count == 0 || Predict() is not { } sum)
        {
            return [];
        }

        var chances = unknownRange <= MostPointsForRecursion ? ChancesByRecursion() : NormalChances();
        return [.. sums.Scales.Select(scale => Through(scale, chances, sum))];
    }

    /// <summary>
    /// Fills in what each item's answer is expected to take off the sum's variance. By the law of total variance, that
    /// is the variance of the mean which the answer leads to.
    /// </summary>
    public void VarianceReductions(ReadOnlySpan<bool> passedOver, Span<double> byItem)
    {
        var mean = new Vector<double>(Unknown().Mean);
        var width = weights.Length;
        for (var item = 0; item < byItem.Length; item++)
        {
            byItem[item] = 0;
            if (passedOver[item])
            {
                continue;
            }

            var own = model[item].Means;
            for (var i = 0; i < width; i++)
            {
                weightedRest[i] = weights[i] * (unknownMeans[i] - own[i] - mean);
            }

            var rows = model.Table.Probabilities(item);
            for (var category = 0; category * width < rows.Length; category++)
            {
                var (chance, moment) = rows.Slice(category * width, width).Dots(weights, weightedRest);
                var shift = moment + category * chance;
                byItem[item] += shift * shift / chance;
            }
        }
    }

    /// <summary>The moments of the unanswered items' total. Also brings the weights up to date.</summary>
    private (double Mean, double Variance) Unknown()
    {
        if (unknown is not { } moments)
        {
            LogWeights.ToShares(logWeights, weights);
            var (mean, within) = VectorRows.Dots(weights, unknownMeans, unknownVariances);
            var between = Vector<double>.Zero;
            for (var i = 0; i < weights.Length; i++)
            {
                var offset = unknownMeans[i] - new Vector<double>(mean);
                between += weights[i] * offset * offset;
            }

            unknown = moments = (mean, within + Vector.Sum(between));
        }

        return moments;
    }

    private double[] ChancesByRecursion()
    {
        Unknown();
        var unanswered = Enumerable.Range(0, isAnswered.Length).Where(item => !isAnswered[item]);
        return Array.ConvertAll(SumDistribution.Of(model.Table, unanswered), row => VectorRows.Dot(row, weights));
    }

    private double[] NormalChances()
    {
        var (mean, variance) = Unknown();
        var spread = 2 * Math.Max(variance, 0.01);
        return
        [
            .. Enumerable.Range(0, unknownRange + 1).Select(total => Math.Exp(-Math.Pow(total - mean, 2) / spread)),
        ];
    }

    private PredictedScale Through(Scale scale, double[] chances, PredictedSum sum)
    {
        var total = chances.Sum();
        var scores = chances.Select(
            (chance, points) => (Chance: chance / total, Score: scale.BySum[knownTotal + points])
        );
        var mean = scores.Sum(one => one.Chance * one.Score);
        var sd = Math.Sqrt(scores.Sum(one => one.Chance * Math.Pow(one.Score - mean, 2)));
        var (one, other) = (scale.BySum.At(sum.Low - sums.Lowest), scale.BySum.At(sum.High - sums.Lowest));
        return new(scale.Id, mean, sd, Math.Min(one, other), Math.Max(one, other), scale.Direction);
    }
}
