namespace CatEngine.Adaptive;

/// <summary>Ranks items by how much they are expected to cut the posterior variance (van der Linden 1998).</summary>
internal sealed class ExpectedPosteriorVarianceCriterion : SelectionCriterion
{
    public override double[] Merits(Candidates candidates, double[] buffer) => candidates.VarianceReductions();
}
