using CatEngine.Irt;

namespace CatEngine.Analysis.Data;

internal static class PersonScores
{
    /// <summary>
    /// Each row's EAP, for a bank with the same items in the same order. NaN for a row with no answer.
    /// </summary>
    /// <param name="includesItem">Which items count. By default all.</param>
    public static double[] Thetas(
        this ResponseMatrix answers,
        Quadrature quadrature,
        Workers workers,
        Func<int, bool>? includesItem = null
    )
    {
        var thetas = new double[answers.RowCount];
        workers.Quiet.MapRanges(thetas.Length, (start, end) =>
        {
            var posterior = new Posterior(quadrature);
            for (var row = start; row < end; row++)
            {
                thetas[row] = posterior.SetTo(answers[row], includesItem) ? posterior.Moments().Mean : double.NaN;
            }

            return end;
        });
        return thetas;
    }

    /// <summary>Sets a posterior to one row's answers. Returns whether the row has an answer that counts.</summary>
    public static bool SetTo(this Posterior posterior, ReadOnlySpan<sbyte> row, Func<int, bool>? includesItem)
    {
        posterior.Reset();
        var hasAnswer = false;
        for (var item = 0; item < row.Length; item++)
        {
            if (row[item] >= 0 && includesItem?.Invoke(item) != false)
            {
                posterior.Observe(item, row[item]);
                hasAnswer = true;
            }
        }

        return hasAnswer;
    }
}
