using MathNet.Numerics;

namespace CatEngine.Irt;

/// <summary>Samejima's (1969) graded response model: P(X ≥ k) = 1 / (1 + exp(-a (theta - b_k))).</summary>
internal sealed class GradedModel : ItemModel
{
    private GradedModel(double slope, ReadOnlySpan<double> thresholds)
        : base(slope, thresholds)
    {
        if (!Ascend(Thresholds))
        {
            throw new ArgumentException("Graded thresholds must ascend.", nameof(thresholds));
        }
    }

    public override ItemParameters Parameters => ItemParameters.Graded(Slope, Thresholds);

    public static GradedModel FromThresholds(double slope, ReadOnlySpan<double> thresholds) => new(slope, thresholds);

    public static bool Ascend(IReadOnlyList<double> thresholds)
    {
        var ascend = true;
        for (var k = 1; k < thresholds.Count; k++)
        {
            ascend &= thresholds[k] - thresholds[k - 1] > 1e-9;
        }

        return ascend;
    }

    public override void LogProbabilities(double theta, Span<double> byCategory)
    {
        // The difference of two logistic curves, written as a product so that it keeps its digits in the tails:
        // σ(x) - σ(y) = σ(x) σ(-y) (1 - exp(y - x)).
        var last = Thresholds.Count;
        for (var k = 0; k <= last; k++)
        {
            var atLeast = k > 0 ? LogLogistic(Slope * (theta - Thresholds[k - 1])) : 0;
            var atMost = k < last ? LogLogistic(Slope * (Thresholds[k] - theta)) : 0;
            var width =
                k > 0 && k < last ? Math.Log(-SpecialFunctions.Expm1(Slope * (Thresholds[k - 1] - Thresholds[k]))) : 0;
            byCategory[k] = atLeast + atMost + width;
        }
    }

    public override void Curves(double theta, Span<CategoryCurve> byCategory)
    {
        Span<double> logs = stackalloc double[CategoryCount];
        LogProbabilities(theta, logs);
        for (var k = 0; k < logs.Length; k++)
        {
            var below = k > 0 ? Logistic(Slope * (Thresholds[k - 1] - theta)) : 0;
            var above = k < Thresholds.Count ? Logistic(Slope * (theta - Thresholds[k])) : 0;
            byCategory[k] = new(
                Math.Exp(logs[k]),
                Slope * (below - above),
                -Slope * Slope * (below * (1 - below) + above * (1 - above))
            );
        }
    }

    /// <summary>Draws a category as theta plus logistic noise, cut at the thresholds.</summary>
    public override int Draw(double theta, double uniform)
    {
        var latentResponse = theta + Math.Log(uniform / (1 - uniform)) / Slope;
        var category = 0;
        while (category < Thresholds.Count && latentResponse > Thresholds[category])
        {
            category++;
        }

        return category;
    }
}
