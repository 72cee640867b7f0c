namespace CatEngine.Adaptive;

/// <summary>Ranks items by their Fisher information at the current estimate.</summary>
internal sealed class FisherInformationCriterion : SelectionCriterion
{
    public override double[] Merits(Candidates candidates, double[] buffer)
    {
        candidates.Posterior.Quadrature.Bank.Information(candidates.Theta, buffer);
        return buffer;
    }
}
