using CatEngine.Irt;

namespace CatEngine.Analysis.Data;

internal static class PersonScores
{
    /// <summary>Each row's EAP, for a bank with the same items in the same order.</summary>
    public static double[] Thetas(this ResponseMatrix answers, Quadrature quadrature, Workers workers)
    {
        var thetas = new double[answers.RowCount];
        workers.Quiet.MapRanges(thetas.Length, (start, end) =>
        {
            var posterior = new Posterior(quadrature);
            for (var row = start; row < end; row++)
            {
                posterior.Reset();
                for (var item = 0; item < answers.ItemCount; item++)
                {
                    if (answers[row][item] is >= 0 and var category)
                    {
                        posterior.Observe(item, category);
                    }
                }

                thetas[row] = posterior.Moments().Mean;
            }

            return end;
        });
        return thetas;
    }
}
