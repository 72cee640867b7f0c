using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Numerics;

/// <summary>
/// Maximises concave log-likelihoods. These methods use the curvature that the psychometric model supplies, which
/// general optimisers cannot, and step back from parameters that the model does not allow, which it marks with NaN.
/// </summary>
internal static class Ascent
{
    /// <summary>Newton's method, or Fisher scoring. Gives the last point and its value, converged or not.</summary>
    /// <param name="evaluate">Adds the gradient and the information to zeroed arrays, and gives the value.</param>
    public static (double[] At, double Value) Newton(
        Func<double[], double[], double[,], double> evaluate,
        double[] start,
        int maxSteps
    )
    {
        var (at, gradient, information) = (start, new double[start.Length], new double[start.Length, start.Length]);
        var value = evaluate(at, gradient, information);
        for (var steps = 0; steps < maxSteps; steps++)
        {
            var step = Matrix<double>
                .Build.DenseOfArray(information)
                .Solve(Vector<double>.Build.Dense(gradient))
                .ToArray();
            var (from, before) = (at, value);
            if (!(TensorPrimitives.Dot<double>(step, gradient) > 1e-12))
            {
                break;
            }

            for (var length = 1.0; at == from; length /= 2)
            {
                if (length < 1e-6)
                {
                    return (at, value);
                }

                var next = AddScaled(from, step, length);
                Array.Clear(gradient);
                Array.Clear(information);
                if (
                    evaluate(next, gradient, information) is var reached
                    && reached >= before - 1e-12 * Math.Abs(before)
                )
                {
                    (at, value) = (next, reached);
                }
            }
        }

        return (at, value);
    }

    /// <summary>
    /// BFGS. It starts from a rough inverse of the information, and overwrites that array. Returns null if it does not
    /// converge.
    /// </summary>
    /// <param name="evaluate">Fills the gradient, and gives the value.</param>
    /// <param name="tolerance">
    /// The search stops when the quadratic model predicts a gain in log-likelihood below this.
    /// </param>
    public static (double[] At, double Value)? QuasiNewton(
        Func<double[], double[], double> evaluate,
        double[] start,
        double[][] inverse,
        double tolerance
    )
    {
        var (at, gradient) = (start, new double[start.Length]);
        var value = evaluate(at, gradient);
        for (var steps = 0; steps < 2000; steps++)
        {
            var step = Array.ConvertAll(inverse, row => TensorPrimitives.Dot<double>(row, gradient));
            var predictedGain = TensorPrimitives.Dot<double>(step, gradient);
            if (predictedGain < tolerance)
            {
                return (at, value);
            }

            var (length, nextGradient) = (1.0, new double[at.Length]);
            double reached;
            while (
                !(
                    (reached = evaluate(AddScaled(at, step, length), nextGradient))
                    >= value + 1e-4 * length * predictedGain - 1e-13 * Math.Abs(value)
                )
            )
            {
                if ((length /= 3) < 1e-12)
                {
                    return null;
                }
            }

            Update(inverse, Array.ConvertAll(step, part => part * length), AddScaled(gradient, nextGradient, -1));
            (at, value, gradient) = (AddScaled(at, step, length), reached, nextGradient);
        }

        return null;
    }

    public static double[] AddScaled(double[] from, double[] direction, double length)
    {
        var to = new double[from.Length];
        TensorPrimitives.MultiplyAdd<double>(direction, length, from, to);
        return to;
    }

    private static void Update(double[][] inverse, double[] step, double[] gradientDecrease)
    {
        var curvature = TensorPrimitives.Dot<double>(step, gradientDecrease);
        var expected = Array.ConvertAll(inverse, row => TensorPrimitives.Dot<double>(row, gradientDecrease));
        var stretch = 1 + TensorPrimitives.Dot<double>(expected, gradientDecrease) / curvature;
        for (var row = 0; curvature > 0 && row < inverse.Length; row++)
        {
            TensorPrimitives.MultiplyAdd<double>(
                step,
                (stretch * step[row] - expected[row]) / curvature,
                inverse[row],
                inverse[row]
            );
            TensorPrimitives.MultiplyAdd<double>(expected, -step[row] / curvature, inverse[row], inverse[row]);
        }
    }
}
