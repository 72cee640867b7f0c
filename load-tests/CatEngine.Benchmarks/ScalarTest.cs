namespace CatEngine.Benchmarks;

/// <summary>
/// The baseline: an adaptive test of graded items as a textbook gives it, one number at a time, with category
/// probabilities tabulated ahead on the same grid as the engine's.
/// </summary>
internal sealed class ScalarTest
{
    private readonly double[] slopes;
    private readonly double[][] thresholds;
    private readonly double[] points;
    private readonly double[] prior;
    private readonly double[][][] probabilities;
    private readonly double[] posterior;
    private readonly bool[] asked;

    public ScalarTest(Irt.Quadrature quadrature)
    {
        slopes = [.. quadrature.Bank.Models.Select(model => model.Slope)];
        thresholds = [.. quadrature.Bank.Models.Select(model => model.Thresholds.ToArray())];
        points = [.. Enumerable.Range(0, quadrature.Grid.Count).Select(point => quadrature.Grid[point])];
        prior = [.. points.Select(theta => Math.Exp(-theta * theta / 2))];
        probabilities =
        [
            .. slopes.Select(
                (_, item) =>
                    Enumerable
                        .Range(0, thresholds[item].Length + 1)
                        .Select(k =>
                            points.Select(theta => AtLeast(item, k, theta) - AtLeast(item, k + 1, theta)).ToArray()
                        )
                        .ToArray()
            ),
        ];
        posterior = new double[points.Length];
        asked = new bool[slopes.Length];
    }

    public double Theta { get; private set; }

    public double Sem { get; private set; }

    public void Reset()
    {
        prior.CopyTo(posterior, 0);
        Array.Clear(asked);
    }

    /// <summary>Takes an answer, and gives the next item.</summary>
    public int Step(int item, int category)
    {
        asked[item] = true;
        var likelihood = probabilities[item][category];
        double total = 0,
            first = 0,
            second = 0;
        for (var point = 0; point < points.Length; point++)
        {
            posterior[point] *= likelihood[point];
            total += posterior[point];
            first += posterior[point] * points[point];
            second += posterior[point] * points[point] * points[point];
        }

        for (var point = 0; point < points.Length; point++)
        {
            posterior[point] /= total;
        }

        Theta = first / total;
        Sem = Math.Sqrt(second / total - Theta * Theta);

        var (best, most) = (-1, -1.0);
        for (var candidate = 0; candidate < asked.Length; candidate++)
        {
            if (!asked[candidate] && Information(candidate) is var information && information > most)
            {
                (best, most) = (candidate, information);
            }
        }

        return best;
    }

    private double Information(int item)
    {
        double sum = 0,
            atLeast = 1;
        for (var k = 1; k <= thresholds[item].Length + 1; k++)
        {
            var above = AtLeast(item, k, Theta);
            var derivative = slopes[item] * (atLeast * (1 - atLeast) - above * (1 - above));
            sum += atLeast > above ? derivative * derivative / (atLeast - above) : 0;
            atLeast = above;
        }

        return sum;
    }

    private double AtLeast(int item, int k, double theta) =>
        k == 0 ? 1
        : k > thresholds[item].Length ? 0
        : 1 / (1 + Math.Exp(-slopes[item] * (theta - thresholds[item][k - 1])));
}
