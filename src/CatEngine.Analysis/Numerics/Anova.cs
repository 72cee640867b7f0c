namespace CatEngine.Analysis.Numerics;

/// <summary>
/// Two-way analysis of variance for cells of any size: rows first, then columns, then their interaction.
/// </summary>
internal sealed class Anova(int rows, int columns)
{
    private readonly double[] counts = new double[rows * columns];
    private readonly double[] sums = new double[rows * columns];
    private double squares;

    /// <summary>Ignores the value if its column is negative, which means unknown.</summary>
    public void Add(int row, int column, double value)
    {
        if (column >= 0)
        {
            counts[row * columns + column]++;
            sums[row * columns + column] += value;
            squares += value * value;
        }
    }

    /// <param name="inflation">A factor on the error variance, for values that are not independent.</param>
    public ((double F, double P) Rows, (double F, double P) Columns, (double F, double P) Interaction) Test(
        double inflation = 1
    )
    {
        var cells = Enumerable.Range(0, counts.Length).Where(cell => counts[cell] > 0).ToArray();
        var byRow = cells.GroupBy(cell => cell / columns, (_, same) => same.ToArray()).ToArray();
        var byColumn = cells.GroupBy(cell => cell % columns, (_, same) => same.ToArray()).ToArray();
        var withinCells = squares - cells.Sum(cell => sums[cell] * sums[cell] / counts[cell]);
        var errorDf = counts.Sum() - cells.Length;

        // Each model's residual sum of squares between cells. Its effects are fitted in turn until they converge.
        var fitted = new double[counts.Length];
        var afterMean = Fit([cells]);
        var afterRows = Fit(byRow);
        var afterBoth = afterRows;
        var last = double.PositiveInfinity;
        while (last - afterBoth > 1e-12)
        {
            (last, afterBoth) = (afterBoth, Fit([.. byColumn, .. byRow]));
        }

        return (
            Ratio(afterMean - afterRows, byRow.Length - 1),
            Ratio(afterRows - afterBoth, byColumn.Length - 1),
            Ratio(afterBoth, cells.Length - byRow.Length - byColumn.Length + 1)
        );

        double Fit(int[][] effects)
        {
            foreach (var effect in effects)
            {
                var shift =
                    effect.Sum(cell => sums[cell] - counts[cell] * fitted[cell]) / effect.Sum(cell => counts[cell]);
                Array.ForEach(effect, cell => fitted[cell] += shift);
            }

            return cells.Sum(cell => counts[cell] * Math.Pow(sums[cell] / counts[cell] - fitted[cell], 2));
        }

        (double, double) Ratio(double explained, int df) =>
            Math.Max(0, explained) / df / (inflation * withinCells / errorDf) is var f && double.IsFinite(f)
                ? (f, Tails.F(f, df, errorDf))
                : (double.NaN, double.NaN);
    }
}
