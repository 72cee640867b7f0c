using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;
using CatEngine.Irt;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// The assumptions of item response theory, tested on the complete rows, with Harrison et al.'s (2023) thresholds.
/// </summary>
/// <param name="Eigenvalues">Of the polychoric correlations.</param>
/// <param name="FactorEigenvalues">
/// Of the same with one minimum-residual factor's communalities on the diagonal.
/// </param>
/// <param name="Q3">Yen's: the correlations of what the model leaves unexplained at each person's EAP.</param>
internal sealed record CheckResult(
    int Rows,
    int CompleteRows,
    IReadOnlyList<string> Items,
    double[][] Polychoric,
    double[] Eigenvalues,
    double[] FactorEigenvalues,
    OneFactor Cfa,
    double LoevingerH,
    IReadOnlyDictionary<string, double> LoevingerHi,
    double Alpha,
    double[][] Q3,
    ItemPair LargestQ3,
    IReadOnlyList<ItemPair> DependentPairs,
    IReadOnlyList<ItemDif> Dif,
    IReadOnlyList<CheckResult.GroupCurve> ExpectedTotals,
    Interval Floor,
    Interval Ceiling,
    CalibrationResult Model
)
{
    private const double Q3Threshold = 0.2;

    public IReadOnlyList<Verdict> Verdicts =>
        [
            new(
                "One dimension: Kaiser",
                FactorEigenvalues.Count(value => value > 1) == 1,
                $"factor eigenvalues {FactorEigenvalues[0].Fixed(2)}, {FactorEigenvalues[1].Fixed(2)}",
                "one above 1"
            ),
            new(
                "One dimension: RMSEA",
                Judge(Cfa.Rmsea, Cfa.Rmsea < 0.06),
                $"{Cfa.Rmsea.Fixed(4)} (90%: {Cfa.RmseaLow.Fixed(4)} to {Cfa.RmseaHigh.Fixed(4)})",
                "below 0.06"
            ),
            new("One dimension: SRMR", Judge(Cfa.Rmsea, Cfa.Srmr <= 0.08), Cfa.Srmr.Fixed(4), "0.08 or less"),
            new(
                "One dimension: CFI, TLI",
                Judge(Cfa.Tli, Cfa.Cfi >= 0.95 && Cfa.Tli >= 0.95),
                $"{Cfa.Cfi.Fixed()}, {Cfa.Tli.Fixed()}",
                "0.95 or more"
            ),
            new(
                "Monotone",
                LoevingerHi.Values.All(h => h > 0.3),
                $"lowest H {LoevingerHi.Values.Min().Fixed()}, {LoevingerHi.MinBy(item => item.Value).Key}",
                "above 0.3"
            ),
            new(
                "Locally independent",
                DependentPairs.Count == 0,
                $"largest Q3 {LargestQ3.Value.Fixed()}, {string.Join(" and ", LargestQ3.Items)}",
                "0.20 or less"
            ),
            .. Dif.GroupBy(
                item => item.Group,
                (group, items) =>
                    new Verdict(
                        $"The same by {group}",
                        !items.Any(item => item.Flagged),
                        items.Any(item => item.Flagged)
                            ? $"DIF in {items.Where(item => item.Flagged).Select(item => $"{item.Item} ({item.Gain.Fixed()})").Listed()}"
                            : $"largest gain {items.Max(item => item.Gain).Fixed()}",
                        "R² gain 0.02 or less"
                    )
            ),
        ];

    /// <summary>The model is fitted to every answer, and the checks take the complete rows.</summary>
    public static CheckResult Of(ResponseMatrix answers, MarginalFit fit, List<string> warnings, Workers workers)
    {
        var complete = answers.Where(answers.IsComplete);
        var (count, people) = (complete.ItemCount, complete.RowCount);
        if (people < Screening.FewestRows || complete.Items.Any(item => complete.Counts(item.Index).Contains(people)))
        {
            throw new AnalysisException(
                $"Too few complete rows: {people} answer every item, and the checks need {Screening.FewestRows} that "
                    + "differ on each. Leave out the items that are most often missing, with --exclude."
            );
        }

        var tables = workers.Quiet.Map(count, i =>
            Enumerable.Range(0, i).Select(j => CrossTable(complete, i, j)).ToArray()
        );
        var pairs = workers.Map(count, i => Array.ConvertAll(tables[i], table => new Polychoric(table)));
        var correlations = Correlations.Pairwise(count, (i, j) => pairs[i][j].Value, workers);
        var scalability = Scalability.Of(complete, (i, j) => tables[i][j]);

        var thetas = complete.Thetas(fit.Quadrature, workers);
        var residuals = workers.Quiet.Map(count, item =>
            thetas.Select((theta, row) => complete[row][item] - fit.Bank.Models[item].ExpectedAt(theta)).ToArray()
        );
        var q3 = Correlations.Pairwise(count, (i, j) => Correlations.Of(residuals[i], residuals[j]), workers);
        var ranked = q3.Ranked(complete.Items);
        var dif = Grouping
            .AllOf(complete, warnings)
            .Select(grouping => (grouping, Items: ItemDif.Of(complete, thetas, grouping, workers)))
            .ToList();

        var totals = Enumerable.Range(0, people).Select(complete.Total).ToList();
        var (lowest, highest) = (
            complete.Items.Sum(item => item.Codes.Lowest),
            complete.Items.Sum(item => item.CategoryCount - 1)
        );
        double[] grid = [.. Enumerable.Range(-12, 25).Select(step => step / 4.0)];
        return new CheckResult(
            answers.RowCount,
            people,
            [.. complete.Items.Select(item => item.Id)],
            correlations,
            correlations.Eigen().Values,
            OneFactor.ReducedEigenvalues(correlations),
            OneFactor.Fit(
                correlations,
                Correlations.Pairwise(count, (i, j) => pairs[i][j].Variance(), workers),
                people
            ),
            scalability.H,
            complete.Items.ToDictionary(item => item.Id, item => scalability.ByItem[item.Index]),
            scalability.Alpha,
            q3,
            ranked[0],
            ranked.FindAll(pair => pair.Value > Q3Threshold),
            [.. dif.SelectMany(one => one.Items)],
            [
                .. dif.SelectMany(one =>
                    one.grouping.Levels.Select(
                        (name, level) =>
                            new GroupCurve(
                                one.grouping.Name,
                                name,
                                one.grouping.ByRow.Count(own => own == level),
                                grid,
                                Array.ConvertAll(grid, theta =>
                                    lowest + one.Items.Sum(item => item.Expected(level, theta))
                                )
                            )
                    )
                ),
            ],
            Interval.Share(totals.Count(total => total == 0), people),
            Interval.Share(totals.Count(total => total == highest), people),
            CalibrationResult.Of(answers, fit, workers)
        );
    }

    private static bool? Judge(double figure, bool passes) => double.IsFinite(figure) ? passes : null;

    private static int[,] CrossTable(ResponseMatrix complete, int first, int second)
    {
        var table = new int[complete.CategoryCount(first), complete.CategoryCount(second)];
        for (var row = 0; row < complete.RowCount; row++)
        {
            table[complete[row][first], complete[row][second]]++;
        }

        return table;
    }

    /// <summary>One group's expected sum score at each theta.</summary>
    public sealed record GroupCurve(string Group, string Level, int People, double[] Theta, double[] ExpectedTotal);
}
