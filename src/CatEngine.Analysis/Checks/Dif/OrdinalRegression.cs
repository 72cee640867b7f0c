using CatEngine.Analysis.Numerics;
using MathNet.Numerics;

namespace CatEngine.Analysis.Checks.Dif;

/// <summary>The proportional odds model, P(Y > k) = σ(intercept_k + x · slopes), by maximum likelihood.</summary>
/// <param name="Parameters">The intercepts, then the slopes.</param>
internal sealed record OrdinalRegression(double[] Parameters, double LogLikelihood, int Steps)
{
    /// <summary>Returns the model with no predictors.</summary>
    /// <param name="counts">The number of answers in each category. None may be 0.</param>
    public static OrdinalRegression Null(int[] counts) =>
        new(
            [
                .. Enumerable
                    .Range(1, counts.Length - 1)
                    .Select(k => Math.Log((double)counts[k..].Sum() / counts[..k].Sum())),
            ],
            counts.Sum(count => count * Math.Log((double)count / counts.Sum())),
            counts.Length - 1
        );

    /// <summary>
    /// Fits a larger model on the first <paramref name="count"/> predictors, starting from this model.
    /// </summary>
    public OrdinalRegression Extend(int[] outcomes, double[][] predictors, int count)
    {
        var (at, value) = Ascent.Newton(
            (parameters, gradient, information) => Evaluate(outcomes, predictors, parameters, gradient, information),
            [.. Parameters, .. new double[Steps + count - Parameters.Length]],
            maxSteps: 40
        );
        return new(at, value, Steps);
    }

    public double Nagelkerke(OrdinalRegression baseline, int people) =>
        (1 - Math.Exp(2 * (baseline.LogLikelihood - LogLikelihood) / people))
        / (1 - Math.Exp(2 * baseline.LogLikelihood / people));

    /// <summary>P(Y > k), for each k.</summary>
    public IEnumerable<double> ProbabilitiesAbove(double[] predictors) =>
        Parameters
            .Take(Steps)
            .Select(intercept =>
                SpecialFunctions.Logistic(
                    intercept + Parameters.Skip(Steps).Zip(predictors, (slope, x) => slope * x).Sum()
                )
            );

    private double Evaluate(
        int[] outcomes,
        double[][] predictors,
        double[] parameters,
        double[] gradient,
        double[,] information
    )
    {
        var slopes = parameters.AsSpan(Steps);
        var logLikelihood = 0.0;
        for (var person = 0; person < outcomes.Length; person++)
        {
            var (k, x, linear) = (outcomes[person], predictors[person], 0.0);
            for (var i = 0; i < slopes.Length; i++)
            {
                linear += slopes[i] * x[i];
            }

            // The two curves that bound the category. Where one is absent its terms are 0, so any index will do for it.
            var (u, v) = (Math.Max(k - 1, 0), Math.Min(k, Steps - 1));
            var (upper, lower) = (
                k > 0 ? SpecialFunctions.Logistic(parameters[u] + linear) : 1,
                k < Steps ? SpecialFunctions.Logistic(parameters[v] + linear) : 0
            );
            var (du, dv) = (upper * (1 - upper) / (upper - lower), -lower * (1 - lower) / (upper - lower));
            var (uu, vv, uv) = (du * (du - 1 + 2 * upper), dv * (dv - 1 + 2 * lower), du * dv);
            logLikelihood += Math.Log(upper - lower);
            gradient[u] += du;
            gradient[v] += dv;
            information[u, u] += uu;
            information[v, v] += vv;
            information[u, v] += uv;
            information[v, u] += uv;
            for (var i = 0; i < slopes.Length; i++)
            {
                gradient[Steps + i] += (du + dv) * x[i];
                information[Steps + i, u] = information[u, Steps + i] += (uu + uv) * x[i];
                information[Steps + i, v] = information[v, Steps + i] += (vv + uv) * x[i];
                for (var j = 0; x[i] != 0 && j < slopes.Length; j++)
                {
                    information[Steps + i, Steps + j] += (uu + vv + 2 * uv) * x[i] * x[j];
                }
            }
        }

        return logLikelihood;
    }
}
