using CatEngine.Adaptive.Rules;
using CatEngine.Irt;

namespace CatEngine.Adaptive;

/// <summary>Ranks the items that may be asked, and picks one. Reusable, and allocates nothing.</summary>
internal sealed class ItemSelector(DesignRules rules, Posterior? posterior)
{
    private readonly double[] merits =
        rules.Selection == Selection.FixedOrder ? rules.MeritByOrder : new double[rules.MeritByOrder.Length];
    private readonly double[] reductions = new double[rules.MeritByOrder.Length];
    private bool hasReductions;

    /// <summary>By the design's criterion, as of the last choice. Meaningless for the items that were barred.</summary>
    public ReadOnlySpan<double> Merits => rules.Selection == Selection.ExpectedPosteriorVariance ? reductions : merits;

    /// <summary>To be called whenever the posterior, or what is available, has changed.</summary>
    public void Forget() => hasReductions = false;

    public double BestVarianceReduction(ReadOnlySpan<bool> unavailable, double theta)
    {
        FindReductions(unavailable, theta);
        return reductions[Best(reductions, unavailable)];
    }

    /// <param name="barred">The unavailable items and more. It is used up.</param>
    public int Choose(ReadOnlySpan<bool> unavailable, Span<bool> barred, double theta, SeededRandom random)
    {
        switch (rules.Selection)
        {
            case Selection.FisherInformation:
                posterior!.Quadrature.Bank.Information(theta, merits);
                break;
            case Selection.ExpectedPosteriorVariance:
                FindReductions(unavailable, theta);
                break;
            case Selection.PosteriorWeightedInformation:
                Lookahead.WeightedInformation(posterior!, barred, merits);
                break;
        }

        var passedOver = rules.AmongBest == 1 ? 0 : random.Next(Math.Min(rules.AmongBest, barred.Count(false)));
        for (; passedOver > 0; passedOver--)
        {
            barred[Best(Merits, barred)] = true;
        }

        return Best(Merits, barred);
    }

    private static int Best(ReadOnlySpan<double> merits, ReadOnlySpan<bool> barred)
    {
        var best = barred.IndexOf(false);
        var most = merits[best];
        for (var item = best + 1; item < merits.Length; item++)
        {
            if (merits[item] > most && !barred[item])
            {
                best = item;
                most = merits[item];
            }
        }

        return best;
    }

    /// <summary>Once a step, though both a stop rule and the selection may want them.</summary>
    private void FindReductions(ReadOnlySpan<bool> unavailable, double theta)
    {
        if (!hasReductions)
        {
            Lookahead.VarianceReductions(posterior!, theta, unavailable, reductions);
            hasReductions = true;
        }
    }
}
