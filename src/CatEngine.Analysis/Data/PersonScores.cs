using CatEngine.Irt;

namespace CatEngine.Analysis.Data;

internal static class PersonScores
{
    /// <summary>Each row's EAP, for a bank with the same items in the same order. NaN for a row with no answer.</summary>
    /// <param name="counts">Which items count. By default all.</param>
    public static double[] Thetas(
        this ResponseMatrix answers,
        Quadrature quadrature,
        Workers workers,
        Func<int, bool>? counts = null
    )
    {
        var thetas = new double[answers.RowCount];
        workers.Quiet.MapRanges(thetas.Length, (start, end) =>
        {
            var posterior = new Posterior(quadrature);
            for (var row = start; row < end; row++)
            {
                thetas[row] = posterior.SetTo(answers[row], counts) ? posterior.Moments().Mean : double.NaN;
            }

            return end;
        });
        return thetas;
    }

    /// <summary>Makes a posterior that of one row. Returns whether the row has an answer that counts.</summary>
    public static bool SetTo(this Posterior posterior, ReadOnlySpan<sbyte> row, Func<int, bool>? counts)
    {
        posterior.Reset();
        var hasAnswer = false;
        for (var item = 0; item < row.Length; item++)
        {
            if (row[item] >= 0 && counts?.Invoke(item) != false)
            {
                posterior.Observe(item, row[item]);
                hasAnswer = true;
            }
        }

        return hasAnswer;
    }
}
