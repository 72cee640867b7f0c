using CatEngine.Irt;
using MathNet.Numerics.RootFinding;

namespace CatEngine.Analysis.Rasch;

/// <summary>Partial credit items with known thresholds, and the measures that they give.</summary>
internal sealed class RaschScale(double[][] thresholds)
{
    /// <summary>
    /// A lowest or highest total has no finite estimate, so it is taken this far in, as Winsteps does.
    /// </summary>
    private const double ExtremeAdjustment = 0.3;

    public double[][] Thresholds => thresholds;

    /// <summary>Each category's log-weight at theta 0, by item.</summary>
    public double[][] Weights { get; } =
        Array.ConvertAll(thresholds, steps => (double[])[0, .. steps.Select((_, k) => -steps[..(k + 1)].Sum())]);

    public int[] AllItems => [.. Enumerable.Range(0, thresholds.Length)];

    public ItemBank ToBank() => new([.. thresholds.Select(steps => PartialCreditModel.FromSteps(1, steps))]);

    public int HighestTotal(int[] items) => items.Sum(item => thresholds[item].Length);

    public Moments MomentsAt(int item, double theta)
    {
        Span<double> chances = stackalloc double[Weights[item].Length];
        ScoreGroup.Probabilities(Weights[item], theta, chances);
        return Moments.Of(chances);
    }

    /// <summary>The maximum likelihood estimate for a total on some items, and its standard error.</summary>
    public (double Logit, double Se) Measure(int[] items, double total)
    {
        var target = Math.Clamp(total, ExtremeAdjustment, HighestTotal(items) - ExtremeAdjustment);
        var (low, high) = (-2.0, 2.0);
        while (Excess(low) > 0)
        {
            (low, high) = (low * 2, low);
        }

        while (Excess(high) < 0)
        {
            (low, high) = (high, high * 2);
        }

        var logit = Brent.FindRoot(Excess, low, high, accuracy: 1e-8, maxIterations: 200);
        return (logit, 1 / Math.Sqrt(items.Sum(item => MomentsAt(item, logit).Variance)));

        double Excess(double theta) => items.Sum(item => MomentsAt(item, theta).Mean) - target;
    }
}
