using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// The correlation of two normal variables that are seen only in categories, in Olsson's (1979) two steps.
/// </summary>
internal sealed class Polychoric
{
    private const double Edge = 0.999;
    private const double Infinity = 9;

    private readonly int[,] table;
    private readonly double[] rowCuts;
    private readonly double[] columnCuts;
    private readonly double people;

    public Polychoric(int[,] table)
    {
        this.table = table;
        people = table.Cast<int>().Sum();
        rowCuts = Cuts(Cells.GroupBy(cell => cell.Row, cell => table[cell.Row, cell.Column]));
        columnCuts = Cuts(Cells.GroupBy(cell => cell.Column, cell => table[cell.Row, cell.Column]));
        Value =
            Slope(Edge) >= 0 && Slope(0) > 0 ? Edge
            : Slope(-Edge) <= 0 && Slope(0) < 0 ? -Edge
            : Brent.FindRoot(Slope, -Edge, Edge, 1e-9, 200);
    }

    public double Value { get; }

    private IEnumerable<(int Row, int Column)> Cells =>
        from row in Enumerable.Range(0, table.GetLength(0))
        from column in Enumerable.Range(0, table.GetLength(1))
        select (row, column);

    /// <summary>Its sampling variance, allowing for the thresholds having been estimated (Muthén 1984).</summary>
    public double Variance()
    {
        var cells = Scored(Value).ToList();
        var (byRow, byColumn) = (new double[rowCuts.Length], new double[columnCuts.Length]);
        foreach (var (row, column, count, chance, score) in cells)
        {
            foreach (var side in (int[])[0, 1])
            {
                var weight = (side == 0 ? -1 : 1) * count * score / chance / people;
                byRow[row + side] +=
                    weight * Conditional(rowCuts[row + side], columnCuts[column], columnCuts[column + 1]);
                byColumn[column + side] +=
                    weight * Conditional(columnCuts[column + side], rowCuts[row], rowCuts[row + 1]);
            }
        }

        var information = cells.Sum(cell => cell.Count * cell.Score * cell.Score);
        return cells.Sum(cell =>
                cell.Count
                * Math.Pow(cell.Score - Pull(byRow, rowCuts, cell.Row) - Pull(byColumn, columnCuts, cell.Column), 2)
            ) / (information * information);

        // The chance of lying between two cuts of one variable, given that the other is at its cut.
        double Conditional(double cut, double from, double to) =>
            Normal.CDF(Value * cut, Math.Sqrt(1 - Value * Value), to)
            - Normal.CDF(Value * cut, Math.Sqrt(1 - Value * Value), from);

        static double Pull(double[] byCut, double[] cuts, int category) =>
            Enumerable
                .Range(1, cuts.Length - 2)
                .Sum(cut => byCut[cut] * ((category < cut ? 1 : 0) - Normal.CDF(0, 1, cuts[cut])));
    }

    private static double Density(double x, double y, double rho) =>
        Math.Exp(-(x * x - 2 * rho * x * y + y * y) / (2 * (1 - rho * rho))) / (2 * Math.PI * Math.Sqrt(1 - rho * rho));

    /// <summary>By Plackett's identity: its derivative in the correlation is the density.</summary>
    private static double Below(double x, double y, double rho) =>
        Normal.CDF(0, 1, x) * Normal.CDF(0, 1, y)
        + (
            Math.Max(Math.Abs(x), Math.Abs(y)) >= Infinity
                ? 0
                : Integrate.GaussLegendre(
                    angle => Density(x, y, Math.Sin(angle)) * Math.Cos(angle),
                    0,
                    Math.Asin(rho),
                    order: 32
                )
        );

    private double[] Cuts(IEnumerable<IEnumerable<int>> categories)
    {
        var below = 0;
        return
        [
            -Infinity,
            .. categories.Select(counts =>
                Math.Clamp(Normal.InvCDF(0, 1, (below += counts.Sum()) / people), -Infinity, Infinity)
            ),
        ];
    }

    private double Slope(double rho) => Scored(rho).Sum(cell => cell.Count * cell.Score);

    /// <summary>Each cell that holds someone, with its chance and the derivative of that chance's logarithm.</summary>
    private IEnumerable<(int Row, int Column, int Count, double Chance, double Score)> Scored(double rho)
    {
        var below = Array.ConvertAll(rowCuts, x => Array.ConvertAll(columnCuts, y => Below(x, y, rho)));
        foreach (var (i, j) in Cells.Where(cell => table[cell.Row, cell.Column] > 0))
        {
            var chance = Box((row, column) => below[row][column]);

            // A cell too unlikely to work out has been seen, so the correlation is far too strong.
            var score =
                chance < 1e-13
                    ? -rho * 1e3
                    : Box((row, column) => Density(rowCuts[row], columnCuts[column], rho)) / chance;
            yield return (i, j, table[i, j], Math.Max(chance, 1e-13), score);

            double Box(Func<int, int, double> at) => at(i + 1, j + 1) - at(i, j + 1) - at(i + 1, j) + at(i, j);
        }
    }
}
