using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Checks;

internal static class CheckReport
{
    public static Report Of(ResponseMatrix answers, MarginalFit fit, CheckResult result, Workers workers)
    {
        var report = new Report($"Checks of {answers.ItemCount} items")
            .Text(
                $"{result.Rows.Count()} rows, of which the checks use the {result.CompleteRows.Count()} that are "
                    + "complete.",
                inSummary: true
            )
            .Verdicts(result.Verdicts)
            .Text(
                $"Cronbach's alpha {result.Alpha.Fixed()}; scale H {result.LoevingerH.Fixed()}. "
                    + $"Lowest possible sum {result.Floor.Percent()}, "
                    + $"highest {result.Ceiling.Percent()}.",
                inSummary: true
            )
            .Text("The thresholds are those of Harrison et al. 2023, J Clin Epidemiol 158:166-176.")
            .Section("Dimensions")
            .Text(
                "One factor, fitted to the polychoric correlations by diagonally weighted least squares: "
                    + $"χ² {result.Cfa.ChiSquare.Fixed(1)} "
                    + $"on {result.Cfa.Df} degrees of freedom, unscaled."
            )
            .Charts(
                new Chart("Scree plot", "number", "eigenvalue")
                {
                    Levels = [(1, "Kaiser")],
                    Data =
                    [
                        Scree("minimum-residual factors", result.FactorEigenvalues),
                        Scree("principal components", result.Eigenvalues),
                    ],
                }
            )
            .Table(
                ["Item", "Loading", "Loevinger's H", "Answered", "Lowest answer", "Highest answer"],
                result.Model.Items.Select(
                    (item, index) =>
                        (string[])
                            [
                                item.Id,
                                result.Cfa.Loadings[index].Fixed(),
                                result.LoevingerHi[item.Id].Fixed(),
                                item.Counts.Sum().Count(),
                                ((double)item.Counts[0] / item.Counts.Sum()).Percent(),
                                ((double)item.Counts[^1] / item.Counts.Sum()).Percent(),
                            ]
                )
            )
            .Section("Correlations")
            .Text(
                "Polychoric correlations below the diagonal; "
                    + "above it Yen's Q3, the correlations of the residuals at each person's EAP."
            )
            .Table(
                ["Item", .. result.Items.Select((_, index) => $"{index + 1}")],
                result.Items.Select(
                    (id, i) =>
                        (string[])
                            [
                                $"{i + 1}. {id}",
                                .. result.Items.Select(
                                    (_, j) => i == j ? "" : (j < i ? result.Polychoric : result.Q3)[i][j].Fixed(2)
                                ),
                            ]
                )
            );
        foreach (var curves in result.ExpectedTotals.GroupBy(curve => curve.Group))
        {
            AddDif(report, [.. curves], [.. result.Dif.Where(item => item.Group == curves.Key)]);
        }

        return report.AddModel(answers, fit, result.Model, inSummary: false, workers);
    }

    private static Chart.Series Scree(string name, double[] values) =>
        new(name, Chart.Style.LineWithDots, [.. values.Take(20).Select((value, index) => (index + 1.0, value))]);

    private static void AddDif(Report report, List<CheckResult.GroupCurve> groups, List<ItemDif> items) =>
        report
            .Section($"Differential item functioning by {groups[0].Group}")
            .Text(
                "Ordinal logistic regression of each item on the EAP, then with the group, then with their "
                    + "interaction; gains in Nagelkerke's "
                    + "R², without purification. The curves are the last model's. Groups: "
                    + $"{groups.Select(group => $"{group.Level} ({group.People.Count()})").Listed()}."
            )
            .Table(
                ["Item", "Uniform", "Non-uniform", "Together", "Verdict"],
                items.Select(item =>
                    (string[])
                        [
                            item.Item,
                            item.UniformGain.Fixed(4),
                            item.NonUniformGain.Fixed(4),
                            item.Gain.Fixed(4),
                            item.Flagged ? Verdict.Fail : Verdict.Pass,
                        ]
                )
            )
            .Charts(
                new Chart("Expected sum score", "theta", "sum score")
                {
                    Data =
                    [
                        .. groups.Select(group => new Chart.Series(
                            group.Level,
                            Chart.Style.Line,
                            [.. group.Theta.Zip(group.ExpectedTotal)]
                        )),
                    ],
                }
            )
            .Charts(
                items
                    .OrderByDescending(item => item.Gain)
                    .Where((item, rank) => item.Flagged || rank < 3)
                    .Select(item => new Chart(item.Item, "theta", "expected category")
                    {
                        Data =
                        [
                            .. groups.Select(
                                (group, level) => Chart.Curve(group.Level, -3, 3, theta => item.Expected(level, theta))
                            ),
                        ],
                    })
            );
}
