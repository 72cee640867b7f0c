using CatEngine.Analysis.Numerics;
using CatEngine.Irt;

namespace CatEngine.Analysis.Calibration;

/// <summary>
/// An item whose parameters are estimated. They are its intercepts and then, if the model has one, its slope: in that
/// form the likelihood is concave.
/// </summary>
internal sealed class FreeItem(ModelKind kind, int categories)
{
    public int Size { get; } = categories - (kind.HasSlopes ? 0 : 1);

    public double SlopeOf(ReadOnlySpan<double> parameters) => kind.HasSlopes ? parameters[^1] : 1;

    /// <summary>How many times theta enters the k-th intercept's exponent, counting k from 0.</summary>
    public int Multiple(int k) => kind.IsGraded ? 1 : k + 1;

    public double[] Start(int[] counts) =>
        [
            .. Enumerable
                .Range(1, categories - 1)
                .Select(k =>
                    kind.IsGraded
                        ? 1.3 * Math.Log((counts[k..].Sum() + 0.1 * (categories - k)) / (counts[..k].Sum() + 0.1 * k))
                        : Math.Log((counts[k] + 0.5) / (counts[0] + 0.5))
                ),
            .. kind.HasSlopes ? [kind.IsGraded ? 1.5 : 1.0] : (double[])[],
        ];

    public double[] Thresholds(double[] parameters) =>
        [
            .. Enumerable
                .Range(0, categories - 1)
                .Select(k =>
                    -(parameters[k] - (kind.IsGraded || k == 0 ? 0 : parameters[k - 1])) / SlopeOf(parameters)
                ),
        ];

    /// <summary>Null where the parameters are no model that the engine would take.</summary>
    public ItemModel? ToModel(double[] parameters)
    {
        var (slope, thresholds) = (SlopeOf(parameters), Thresholds(parameters));
        return ItemModel.SlopeProblem(slope) is not null || ItemModel.ThresholdsProblem(slope, thresholds) is not null
                ? null
            : !kind.IsGraded ? PartialCreditModel.FromSteps(slope, thresholds)
            : GradedModel.Ascend(thresholds) ? GradedModel.FromThresholds(slope, thresholds)
            : null;
    }

    /// <summary>
    /// The M step: the parameters that best explain the expected counts, by category and then by point.
    /// </summary>
    public double[] Improve(double[] parameters, double[] thetas, double[][] counts) =>
        Ascent
            .Newton(
                (at, gradient, information) => Evaluate(at, thetas, counts, gradient, information),
                parameters,
                maxSteps: 2
            )
            .At;

    /// <summary>The expected log-likelihood. Adds to its gradient and, if one is given, to its information.</summary>
    public double Evaluate(
        double[] parameters,
        double[] thetas,
        double[][] counts,
        double[] gradient,
        double[,]? information
    )
    {
        var (chances, scores) = (new double[categories], new double[categories * Size]);
        var value = 0.0;
        for (var point = 0; point < thetas.Length; point++)
        {
            Probabilities(parameters, thetas[point], chances);
            Scores(thetas[point], chances, scores);
            var people = 0.0;
            for (var k = 0; k < categories; k++)
            {
                people += counts[k][point];
            }

            for (var k = 0; k < categories; k++)
            {
                value += counts[k][point] * Math.Log(chances[k]);
                var score = scores.AsSpan(k * Size, Size);
                for (var i = 0; i < Size; i++)
                {
                    gradient[i] += counts[k][point] * score[i];
                    for (var j = 0; information is not null && score[i] != 0 && j < Size; j++)
                    {
                        information[i, j] += people * chances[k] * score[i] * score[j];
                    }
                }
            }
        }

        return value;
    }

    /// <summary>Negative where graded intercepts are out of order, which makes the log-likelihood NaN.</summary>
    public void Probabilities(ReadOnlySpan<double> parameters, double theta, Span<double> chances)
    {
        var rise = SlopeOf(parameters) * theta;
        if (kind.IsGraded)
        {
            // As a product, which keeps its digits in the tails: σ(x) - σ(y) = σ(x) σ(-y) (1 - exp(y - x)).
            for (var k = 0; k < categories; k++)
            {
                var (hasBelow, hasAbove) = (k > 0, k < categories - 1);
                chances[k] =
                    (hasBelow ? Logistic(rise + parameters[k - 1]) : 1)
                    * (hasAbove ? Logistic(-rise - parameters[k]) : 1)
                    * (hasBelow && hasAbove ? 1 - Math.Exp(parameters[k] - parameters[k - 1]) : 1);
            }

            return;
        }

        for (var k = 0; k < categories; k++)
        {
            chances[k] = k == 0 ? 0 : k * rise + parameters[k - 1];
        }

        Softmax.InPlace(chances[..categories], lowestExponent: -200);
    }

    private static double Logistic(double x) => 1 / (1 + Math.Exp(Math.Min(-x, 200)));

    /// <summary>The derivatives of each category's log-probability.</summary>
    private void Scores(double theta, double[] chances, double[] scores)
    {
        for (var k = 0; k < categories; k++)
        {
            var score = scores.AsSpan(k * Size, Size);
            double bySlope = 0,
                below = 0;
            for (var j = 0; j < categories - 1; j++)
            {
                below += chances[j];
                score[j] =
                    !kind.IsGraded ? (j + 1 == k ? 1 : 0) - chances[j + 1]
                    : j + 1 == k || j == k ? (j == k ? -below : below) * Above(chances, j) / chances[k]
                    : 0;
                bySlope += Multiple(j) * theta * score[j];
            }

            if (kind.HasSlopes)
            {
                score[^1] = bySlope;
            }
        }

        // Summed rather than taken from 1, which would lose a small one.
        static double Above(double[] chances, int category) =>
            System.Numerics.Tensors.TensorPrimitives.Sum<double>(chances.AsSpan(category + 1));
    }
}
