using System.Numerics;

namespace CatEngine.Irt;

/// <summary>One respondent's posterior on the grid. Reusable, and after construction it allocates nothing.</summary>
internal sealed class Posterior
{
    // Kept as logarithms. Even a rescaled product permanently loses the points that early answers drive to zero, and on
    // a long form later answers can make those the likeliest.
    private readonly Vector<double>[] logDensity;
    private Vector<double>[]? weights;

    public Posterior(Quadrature quadrature)
    {
        Quadrature = quadrature;
        logDensity = [.. quadrature.LogPrior];
    }

    public Quadrature Quadrature { get; }

    public void Reset() => Quadrature.LogPrior.AsSpan().CopyTo(logDensity);

    public void Observe(int item, int category) => Observe(Quadrature.LogProbability(item, category));

    public void Observe(ReadOnlySpan<Vector<double>> logLikelihood) => LogWeights.Add(logDensity, logLikelihood);

    /// <summary>The EAP estimate and its standard error (Bock and Mislevy 1982).</summary>
    public (double Mean, double Sd) Moments()
    {
        var peak = new Vector<double>(LogWeights.Peak(logDensity));
        var lowest = new Vector<double>(LogWeights.LowestExponent);
        var density = logDensity;
        var points = Quadrature.Points;
        Vector<double> total = default,
            first = default,
            second = default;
        for (var i = 0; i < density.Length; i++)
        {
            var weight = Vector.Exp(Vector.MaxNative(density[i] - peak, lowest));
            var moment = weight * points[i];
            total += weight;
            first += moment;
            second += moment * points[i];
        }

        var mass = Vector.Sum(total);
        var mean = Vector.Sum(first) / mass;
        return (mean, Math.Sqrt(Vector.Sum(second) / mass - mean * mean));
    }

    /// <summary>The share of the posterior at each grid point. The span is valid until the next call.</summary>
    public ReadOnlySpan<double> Weights() => WeightVectors().AsDoubles()[..Quadrature.Grid.Count];

    public ReadOnlySpan<Vector<double>> WeightVectors()
    {
        weights ??= new Vector<double>[logDensity.Length];
        LogWeights.ToShares(logDensity, weights);
        return weights;
    }
}
