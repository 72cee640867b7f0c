namespace CatEngine.Adaptive;

/// <summary>Ranks items by how much they are expected to cut the variance of the full form's sum.</summary>
internal sealed class SumVarianceCriterion : SelectionCriterion
{
    public override double[] Merits(Candidates candidates, double[] buffer)
    {
        candidates.Sum.VarianceReductions(candidates.Barred, buffer);
        return buffer;
    }
}
