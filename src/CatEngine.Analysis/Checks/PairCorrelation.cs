namespace CatEngine.Analysis.Checks;

/// <summary>Two items' polychoric correlation, with the sampling error that the factor model needs.</summary>
/// <param name="Influence">See <see cref="Polychoric.Influence"/>.</param>
internal sealed record PairCorrelation(int First, int Second, double Value, double Variance, double[,] Influence)
{
    /// <summary>Returns null if the correlation cannot be estimated.</summary>
    public static PairCorrelation? Of(PairTable table)
    {
        var polychoric = new Polychoric(table);
        if (double.IsNaN(polychoric.Value))
        {
            return null;
        }

        var influence = polychoric.Influence();
        return new(table.First, table.Second, polychoric.Value, table.SumOfSquares(influence), influence);
    }

    /// <summary>False for a correlation at the edge of its range, whose error is not known.</summary>
    public bool HasVariance => Variance is > 1e-14 and < 1e6 && Math.Abs(Value) < 0.9989;

    /// <summary>Returns the correlation matrix, with 1 on its diagonal and NaN for absent pairs.</summary>
    public static double[][] ToMatrix(IEnumerable<PairCorrelation> pairs, int items)
    {
        var matrix = Enumerable
            .Range(0, items)
            .Select(i => Enumerable.Range(0, items).Select(j => i == j ? 1 : double.NaN).ToArray())
            .ToArray();
        foreach (var pair in pairs)
        {
            matrix[pair.First][pair.Second] = matrix[pair.Second][pair.First] = pair.Value;
        }

        return matrix;
    }
}
