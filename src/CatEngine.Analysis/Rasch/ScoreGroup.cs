using System.Numerics.Tensors;
using CatEngine.Analysis.Numerics;

namespace CatEngine.Analysis.Rasch;

/// <summary>
/// People who answered the same items, with totals in one band, and the elementary symmetric functions for them. Those
/// are taken as the chances of each total at a theta near the band, which cancels from every conditional probability
/// and keeps a scale of any length within a double's range.
/// </summary>
internal sealed class ScoreGroup(int[] items, int highestTotal)
{
    private readonly double[][] chances = new double[items.Length][];

    // The distribution of the total of the first i items.
    private readonly double[][] partial = new double[items.Length + 1][];
    private double[] after = new double[highestTotal + 1];
    private double[] before = new double[highestTotal + 1];

    public int[] Items => items;

    /// <summary>How many have each total.</summary>
    public double[] People { get; } = new double[highestTotal + 1];

    public double Theta { get; set; }

    /// <summary>Gives the sum over people of the log of the symmetric function of their total.</summary>
    /// <param name="weights">Each category's log-weight at theta 0, by item.</param>
    public double Prepare(double[][] weights)
    {
        partial[0] = [1];
        var logScale = 0.0;
        for (var i = 0; i < items.Length; i++)
        {
            var own = chances[i] ??= new double[weights[items[i]].Length];
            logScale += Probabilities(weights[items[i]], Theta, own);
            var next = partial[i + 1] ??= new double[partial[i].Length + own.Length - 1];
            Array.Clear(next);
            for (var k = 0; k < own.Length; k++)
            {
                TensorPrimitives.MultiplyAdd<double>(
                    partial[i],
                    own[k],
                    next.AsSpan(k, partial[i].Length),
                    next.AsSpan(k, partial[i].Length)
                );
            }
        }

        var sum = 0.0;
        for (var total = 0; total < People.Length; total++)
        {
            sum += People[total] > 0 ? People[total] * (Math.Log(partial[^1][total]) + logScale - total * Theta) : 0;
        }

        return sum;
    }

    /// <summary>
    /// Adds how many of these people are expected to give each answer, given their totals. One pass backwards.
    /// </summary>
    public void AddExpected(double[] people, double[][] expected)
    {
        for (var total = 0; total < people.Length; total++)
        {
            after[total] = people[total] > 0 ? people[total] / partial[^1][total] : 0;
        }

        for (var i = items.Length - 1; i >= 0; i--)
        {
            var earlier = before.AsSpan(0, partial[i].Length);
            earlier.Clear();
            for (var k = 0; k < chances[i].Length; k++)
            {
                var shifted = after.AsSpan(k, earlier.Length);
                expected[items[i]][k] += chances[i][k] * TensorPrimitives.Dot<double>(partial[i], shifted);
                TensorPrimitives.MultiplyAdd<double>(shifted, chances[i][k], earlier, earlier);
            }

            (after, before) = (before, after);
        }
    }

    /// <summary>Fills an item's probabilities at theta. Returns the log of their normalising constant.</summary>
    public static double Probabilities(double[] weights, double theta, Span<double> chances)
    {
        for (var k = 0; k < weights.Length; k++)
        {
            chances[k] = weights[k] + k * theta;
        }

        return Softmax.InPlace(chances);
    }
}
