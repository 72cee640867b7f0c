using System.Numerics.Tensors;
using CatEngine.Analysis.Data;
using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// The scaled and shifted statistic (Asparouhov and Muthén 2010; WLSMV in lavaan and Mplus). Diagonal weights ignore
/// that the correlations' errors are themselves correlated, which makes the plain statistic far too small. This gives
/// it the mean and variance of a chi-square again.
/// </summary>
internal sealed class ScaledStatistic
{
    /// <summary>The number of pairs among 120 items. Memory use grows with its square.</summary>
    public const int MostPairs = 7140;

    private const int RowsAtOnce = 512;

    private readonly IReadOnlyList<PairCorrelation> pairs;

    // The correlations between the pairs' sampling errors.
    private readonly double[][] errors;

    public ScaledStatistic(ResponseMatrix answers, IReadOnlyList<PairCorrelation> pairs, Workers workers)
    {
        this.pairs = pairs;
        errors = [.. pairs.Select(_ => new double[pairs.Count])];
        for (var start = 0; start < answers.RowCount; start += RowsAtOnce)
        {
            AddRows(answers, start, Math.Min(RowsAtOnce, answers.RowCount - start), workers.Quiet);
            workers.Progress?.Invoke((double)start / answers.RowCount);
        }

        for (var i = 0; i < errors.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                errors[j][i] = errors[i][j];
            }
        }
    }

    /// <summary>Scales the statistic of the model in which no items correlate.</summary>
    public double OfBaseline(double chiSquare) => Scale(chiSquare, pairs.Count, pairs.Count, SumOfSquares(errors));

    /// <summary>
    /// Scales the one-factor model's statistic. The traces are those of UΓ and its square, where U removes what the
    /// loadings absorb.
    /// </summary>
    public double OfOneFactor(double chiSquare, int df, double[] loadings)
    {
        var derivatives = Matrix<double>.Build.Dense(pairs.Count, loadings.Length, (pair, item) => (
                item == pairs[pair].First ? loadings[pairs[pair].Second]
                : item == pairs[pair].Second ? loadings[pairs[pair].First]
                : 0
            ) / Math.Sqrt(pairs[pair].Variance));
        var basis = derivatives.QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin).Q.ToColumnArrays();
        var moved = Array.ConvertAll(basis, column => Times(errors, column));
        var absorbed = Array.ConvertAll(moved, column => Times(basis, column));
        var trace = pairs.Count - absorbed.Select((row, index) => row[index]).Sum();
        return Scale(chiSquare, df, trace, SumOfSquares(errors) - 2 * SumOfSquares(moved) + SumOfSquares(absorbed));
    }

    private static double Scale(double chiSquare, int df, double trace, double traceOfSquare) =>
        df + Math.Sqrt(df / traceOfSquare) * (chiSquare - trace);

    private static double[] Times(double[][] rows, double[] column) =>
        Array.ConvertAll(rows, row => TensorPrimitives.Dot<double>(row, column));

    private static double SumOfSquares(double[][] rows) => rows.Sum(row => TensorPrimitives.SumOfSquares<double>(row));

    private void AddRows(ResponseMatrix answers, int start, int count, Workers workers)
    {
        var influences = workers.Map(pairs.Count, index =>
        {
            var (first, second, _, variance, influence) = pairs[index];
            var (byRow, scale) = (new double[count], 1 / Math.Sqrt(variance));
            for (var row = 0; row < count; row++)
            {
                byRow[row] = scale * influence[answers[start + row][first] + 1, answers[start + row][second] + 1];
            }

            return byRow;
        });
        workers.Map(pairs.Count, i =>
        {
            for (var j = 0; j <= i; j++)
            {
                errors[i][j] += TensorPrimitives.Dot<double>(influences[i], influences[j]);
            }

            return i;
        });
    }
}
