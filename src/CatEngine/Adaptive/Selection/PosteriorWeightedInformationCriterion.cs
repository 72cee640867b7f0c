using CatEngine.Irt;

namespace CatEngine.Adaptive;

/// <summary>Ranks items by their Fisher information, averaged over the posterior (van der Linden 1998).</summary>
internal sealed class PosteriorWeightedInformationCriterion : SelectionCriterion
{
    public override double[] Merits(Candidates candidates, double[] buffer)
    {
        Lookahead.WeightedInformation(candidates.Posterior, candidates.Barred, buffer);
        return buffer;
    }
}
