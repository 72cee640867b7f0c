namespace CatEngine.Adaptive;

/// <summary>Ranks the design's listed items first, and then the rest in the questionnaire's order.</summary>
internal sealed class FixedOrderCriterion : SelectionCriterion
{
    private readonly double[] merits;

    public FixedOrderCriterion(int itemCount, int[] listed)
    {
        merits = [.. Enumerable.Range(0, itemCount).Select(item => (double)-item)];
        foreach (var (place, item) in listed.Index())
        {
            merits[item] = listed.Length - place;
        }
    }

    public override double[] Merits(Candidates candidates, double[] buffer) => merits;
}
