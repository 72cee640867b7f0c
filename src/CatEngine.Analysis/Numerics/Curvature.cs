using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Numerics;

internal static class Curvature
{
    /// <summary>The observed information, by differencing a log-likelihood's exact gradient.</summary>
    public static Matrix<double> ObservedInformation(Func<double[], double[]> gradient, double[] at, Workers workers)
    {
        const double step = 1e-6;
        var columns = workers.Map(at.Length + 1, index =>
            gradient([.. at.Select((value, place) => place == index ? value + step : value)])
        );
        return Matrix<double>.Build.Dense(at.Length, at.Length, (i, j) =>
            (columns[^1][i] - columns[j][i] + columns[^1][j] - columns[i][j]) / (2 * step)
        );
    }

    /// <summary>Returns null if the matrix is not positive definite.</summary>
    public static Matrix<double>? InverseOrNull(this Matrix<double> matrix)
    {
        try
        {
            return matrix.Exists(value => !double.IsFinite(value))
                ? null
                : matrix.Cholesky().Solve(Matrix<double>.Build.DenseIdentity(matrix.RowCount));
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The standard error of a function of the estimates, by the delta method.</summary>
    public static double StandardError(
        this Matrix<double>? covariance,
        params (int Index, double Derivative)[] terms
    ) =>
        covariance is null
            ? double.NaN
            : Math.Sqrt(
                terms.Sum(one =>
                    terms.Sum(other => one.Derivative * other.Derivative * covariance[one.Index, other.Index])
                )
            );
}
