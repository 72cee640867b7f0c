using System.Numerics;

namespace CatEngine.Irt;

/// <summary>How useful each item is expected to be, over the whole posterior rather than at one estimate.</summary>
internal static class Lookahead
{
    /// <summary>
    /// By the law of total variance, what an answer takes off the variance on average is the variance of the mean that
    /// it leads to: Σ_k P(k) (mean_k - mean)².
    /// </summary>
    public static void VarianceReductions(
        Posterior posterior,
        double mean,
        ReadOnlySpan<bool> passedOver,
        Span<double> byItem
    )
    {
        var quadrature = posterior.Quadrature;
        var weights = posterior.WeightVectors();
        var points = quadrature.Points.AsSpan(0, weights.Length);
        for (var item = 0; item < byItem.Length; item++)
        {
            var reduction = 0.0;
            for (
                var rows = passedOver[item] ? default : quadrature.Probabilities(item);
                !rows.IsEmpty;
                rows = rows[weights.Length..]
            )
            {
                var row = rows[..weights.Length];
                Vector<double> mass = default,
                    moment = default;
                for (var i = 0; i < row.Length; i++)
                {
                    var joint = weights[i] * row[i];
                    mass += joint;
                    moment += joint * points[i];
                }

                var chance = Vector.Sum(mass);
                var shift = Vector.Sum(moment) - chance * mean;
                reduction += shift * shift / chance;
            }

            byItem[item] = reduction;
        }
    }

    public static void WeightedInformation(Posterior posterior, ReadOnlySpan<bool> passedOver, Span<double> byItem)
    {
        var weights = posterior.WeightVectors();
        for (var item = 0; item < byItem.Length; item++)
        {
            byItem[item] = passedOver[item] ? 0 : weights.Dot(posterior.Quadrature.Information(item));
        }
    }
}
