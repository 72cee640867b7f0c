using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Checks.Dif;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Checks;

internal static class CheckReport
{
    public static Report Of(ResponseMatrix answers, MarginalFit? fit, CheckResult result, Workers workers)
    {
        var report = new Report($"Checks of {answers.ItemCount} items")
            .Text(
                result.RowsUsed == result.CompleteRows
                    ? $"{result.Rows.Count()} rows, of which the checks use the {result.CompleteRows.Count()} that are "
                        + "complete."
                    : $"{result.Rows.Count()} rows, of which only {result.CompleteRows.Count()} are complete. The "
                        + $"checks use all {result.RowsUsed.Count()} with an answer, each pair of items by those who "
                        + "answered both.",
                inSummary: true
            )
            .Verdicts(result.Verdicts);
        if (result.Cfa.Scaled.Rmsea >= 0.06 && result.Cfa.Rmsea < 0.061)
        {
            report.Text(
                $"The scaled RMSEA, {result.Cfa.Scaled.Rmsea.Fixed()}, misses the threshold, although the unscaled is "
                    + $"only {result.Cfa.Rmsea.Fixed()}. Unscaled indices flatter a model, so the verdict is on the "
                    + "scaled. The Oxford Knee Score itself misses it in the same way: 0.083 scaled, against the "
                    + "published 0.060 unscaled.",
                inSummary: true
            );
        }

        report
            .Text(
                $"Cronbach's alpha {result.Alpha.Fixed()}; scale H {result.LoevingerH.Fixed()}. "
                    + $"Lowest possible sum {result.Floor.Percent()}, highest {result.Ceiling.Percent()}.",
                inSummary: true
            )
            .Text(
                "The thresholds for dimensions and for H are those of Harrison et al. 2023, J Clin Epidemiol "
                    + "158:166-176. A figure that misses its threshold by no more than chance cannot be judged."
            );
        AddDimensions(report, answers, result);
        AddMonotonicity(report, result.Monotonicity);
        AddCorrelations(report, result);
        foreach (var curves in result.ExpectedTotals.GroupBy(curve => curve.Group))
        {
            AddDif(report, [.. curves], [.. result.Dif.Where(item => item.Group == curves.Key)]);
        }

        return fit is null ? report : report.AddModel(answers, fit, result.Model!, inSummary: false, workers);
    }

    private static void AddDimensions(Report report, ResponseMatrix answers, CheckResult result)
    {
        var (cfa, scaled) = (result.Cfa, result.Cfa.Scaled);
        report
            .Section("Dimensions")
            .Text(
                $"One factor, fitted to the polychoric correlations by diagonally weighted least squares, on {cfa.Df} "
                    + "degrees of freedom. "
                    + "The scaled and shifted statistic is the one that lavaan and Mplus give for WLSMV."
            )
            .Table(
                ["Statistic", "χ²", "p", "RMSEA", "90% interval", "CFI", "TLI"],
                [
                    Row("Scaled and shifted", scaled),
                    Row(
                        "Unscaled",
                        new(cfa.ChiSquare, double.NaN, cfa.Rmsea, cfa.RmseaLow, cfa.RmseaHigh, cfa.Cfi, cfa.Tli)
                    ),
                ]
            )
            .Charts(
                new Chart("Scree plot", "number", "eigenvalue")
                {
                    Levels = [(1, "Kaiser")],
                    HasWholeX = true,
                    Data =
                    [
                        Scree("minimum-residual factors", result.FactorEigenvalues),
                        Scree("principal components", result.Eigenvalues),
                    ],
                }
            )
            .Table(
                ["Item", "Loading", "Loevinger's H", "Answered", "Lowest answer", "Highest answer"],
                answers.Items.Select(item => ItemRow(item.Id, cfa.Loadings[item.Index], answers.Counts(item.Index)))
            );

        static string[] Row(string name, FitIndices fit) =>
            [
                name,
                fit.ChiSquare.Fixed(1),
                fit.P.PValue(),
                fit.Rmsea.Fixed(),
                $"{fit.RmseaLow.Fixed()} to {fit.RmseaHigh.Fixed()}",
                fit.Cfi.Fixed(),
                fit.Tli.Fixed(),
            ];

        string[] ItemRow(string id, double loading, int[] counts) =>
            [
                id,
                loading.Fixed(),
                result.LoevingerHi[id].Fixed(),
                counts.Sum().Count(),
                ((double)counts[0] / counts.Sum()).Percent(),
                ((double)counts[^1] / counts.Sum()).Percent(),
            ];

        static Chart.Series Scree(string name, double[] values) =>
            new(name, Chart.Style.LineWithDots, Numbered(values.Take(20)));
    }

    private static void AddMonotonicity(Report report, IReadOnlyList<Monotonicity> items) =>
        report
            .Section("Monotonicity")
            .Text(
                "Each item's mean answer, in groups of people by their total on the other items. An item fails if its "
                    + "mean, or the share at or above one of its answers, falls by more than 0.03 and by more than "
                    + "chance."
            )
            .Charts(
                items.Select(item => new Chart(
                    item.Flagged ? $"{item.Item} (falls)" : item.Item,
                    "group of rest score",
                    "mean category"
                )
                {
                    HasWholeX = true,
                    Data = [new("", Chart.Style.LineWithDots, Numbered(item.Means))],
                })
            );

    private static void AddCorrelations(Report report, CheckResult result) =>
        report
            .Section("Correlations")
            .Text(
                "Polychoric correlations below the diagonal. Above it Yen's Q3, the correlations of the residuals at "
                    + $"each person's EAP, whose mean is {result.MeanQ3.Fixed()}. Dependent pairs: "
                    + $"{result.DependentPairs.Select(pair => string.Join(" and ", pair.Items)).Listed()}."
            )
            .Table(
                ["Item", .. result.Items.Select((_, index) => $"{index + 1}")],
                result.Items.Select(
                    (id, i) =>
                        (string[])
                            [
                                $"{i + 1}. {id}",
                                .. result.Items.Select(
                                    (_, j) =>
                                        i == j ? "" : (j < i ? result.Polychoric : result.Q3)?[i][j].Fixed(2) ?? "-"
                                ),
                            ]
                )
            );

    private static void AddDif(Report report, List<CheckResult.GroupCurve> groups, List<ItemDif> items) =>
        report
            .Section($"Differential item functioning by {groups[0].Group}")
            .Text(
                "Likelihood-ratio tests of the group and its interaction with theta, in an ordinal logistic "
                    + "regression of each item on the EAP. The adjusted p has the other flagged items left out of the "
                    + "EAP, and is corrected for the number of tests. The effect is the distance between two groups' "
                    + "expected answers, in the item's SDs. An item is flagged at an adjusted p below "
                    + $"{GroupDif.Alpha} with an effect of {GroupDif.MaterialEffect} or more. "
                    + $"Groups: {groups.Select(group => $"{group.Level} ({group.People.Count()})").Listed()}."
            )
            .Table(
                ["Item", "R² gain", "p", "Adjusted p", "Effect", "Between", "Points on the sum", "Verdict"],
                items.Select(item =>
                    (string[])
                        [
                            item.Item,
                            item.Gain.Fixed(4),
                            item.P.PValue(),
                            item.AdjustedP.PValue(),
                            item.Effect.Fixed(2),
                            $"{item.Levels[1]} and {item.Levels[0]}",
                            item.Points.Fixed(2),
                            Verdict.InWords(double.IsNaN(item.PurifiedP) ? null : !item.Flagged),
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
                    .OrderByDescending(item => item.Effect)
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

    private static (double, double)[] Numbered(IEnumerable<double> values) =>
        [.. values.Select((value, index) => (index + 1.0, value))];
}
