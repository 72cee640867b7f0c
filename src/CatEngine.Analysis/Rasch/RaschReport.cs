using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Reports;
using CatEngine.Instruments;

namespace CatEngine.Analysis.Rasch;

internal static class RaschReport
{
    public static Report AddRasch(this Report report, RaschResult result, IReadOnlyList<Item> items)
    {
        var steps = Enumerable.Range(0, result.Items.Max(item => item.B.Length)).ToList();
        var (from, to) = (
            Math.Min(result.Measures.Min(), result.Items.Min(item => item.B.Min())),
            Math.Max(result.Measures.Max(), result.Items.Max(item => item.B.Max()))
        );
        var width = Math.Max(0.1, Math.Round((to - from) / 25, 1));
        var thresholds = Chart.Histogram("thresholds (downward)", result.Items.SelectMany(item => item.B), width);
        report
            .Text(
                $"{result.Rows.Count()} rows, of which {result.RowsInFit.Count()} have a total that is not extreme. "
                    + $"Conditional log-likelihood {result.LogLikelihood.Fixed(2)}. Theta has mean "
                    + $"{result.Population.Mean.Fixed(2)} and SD {result.Population.Sd.Fixed(2)}, by marginal "
                    + "likelihood.",
                inSummary: true
            )
            .Verdicts(result.Verdicts)
            .Section("Items")
            .Text(
                "Fit residuals, χ² and F compare each answer with its expectation given the person's total, "
                    + "over class intervals. Infit "
                    + "and outfit are mean squares at the maximum likelihood measures."
            )
            .Table(
                ["Item", "Location", "SE", "Infit", "Outfit", "Residual", "χ²", "df", "p", "F", "p"],
                result.Items.Select(item =>
                    (string[])
                        [
                            item.Id,
                            item.Location.Fixed(),
                            item.SeLocation.Fixed(),
                            item.Infit.Fixed(2),
                            item.Outfit.Fixed(2),
                            item.Fit.FitResidual.Fixed(2),
                            item.Fit.ChiSquare.Fixed(1),
                            $"{item.Fit.Df}",
                            item.Fit.ChiSquareP.PValue(),
                            item.Fit.F.Fixed(2),
                            item.Fit.FP.PValue(),
                        ]
                ),
                inSummary: true
            )
            .Table(
                ["Item", .. steps.Select(k => $"Threshold {k + 1} (SE)"), "In order"],
                result.Items.Select(item =>
                    (string[])
                        [
                            item.Id,
                            .. steps.Select(k =>
                                k < item.B.Length ? $"{item.B[k].Fixed()} ({item.SeB[k].Fixed()})" : ""
                            ),
                            item.Ordered ? "yes" : "no",
                        ]
                )
            )
            .Section("Person-item threshold map")
            .Charts(
                new Chart("People and thresholds on one scale", "logit", "share")
                {
                    IsMirrored = true,
                    Data =
                    [
                        Chart.Histogram("people", result.Measures, width),
                        thresholds with
                        {
                            Points = [.. thresholds.Points.Select(bar => (bar.X, -bar.Y))],
                        },
                    ],
                }
            )
            .Charts(
                new Chart("Each item's thresholds", "logit", "")
                {
                    RowNames = [.. result.Items.Select(item => item.Id)],
                    Data =
                    [
                        .. steps.Select(k => new Chart.Series(
                            $"{k + 1}",
                            Chart.Style.Dots,
                            [
                                .. result.Items.Select(
                                    (item, row) => (k < item.B.Length ? item.B[k] : double.NaN, (double)row)
                                ),
                            ]
                        )),
                    ],
                }
            )
            .Section("Category curves")
            .Charts(
                CalibrationReport.CategoryCurves(
                    items,
                    result.Scale.ToBank(),
                    new((from + to) / 2, (to - from + 2) / 8)
                )
            );
        AddResiduals(report, result);
        return report
            .Section("From the raw sum")
            .Text(
                "The lowest and highest sums have no finite measure, and are taken 0.3 of a point further in."
                    + (
                        result.Cubic is [var c0, var c1, var c2, var c3]
                            ? $" The cubic is logit = {c0:G10} + {c1:G10} s + {c2:G10} s² + {c3:G10} s³."
                            : ""
                    )
            )
            .Charts(
                new Chart("Measure against the raw sum", "raw sum", "logit")
                {
                    Data =
                    [
                        new("measure", Chart.Style.Dots, [.. result.Table.Select(row => ((double)row.Sum, row.Logit))]),
                        new(
                            "cubic",
                            Chart.Style.Line,
                            [.. result.Table.Select(row => ((double)row.Sum, row.CubicLogit))]
                        ),
                    ],
                }
            )
            .Table(
                ["Sum", "Logit", "SE", "0-100", "Cubic"],
                result.Table.Select(row =>
                    (string[])
                        [$"{row.Sum}", row.Logit.Fixed(), row.Se.Fixed(), row.Score.Fixed(1), row.CubicLogit.Fixed()]
                )
            );
    }

    private static void AddResiduals(Report report, RaschResult result)
    {
        var test = result.Dimensionality;
        report
            .Section("Residuals")
            .Text(
                $"Their first principal component has the eigenvalue {test.FirstEigenvalue.Fixed(2)}. Loading above "
                    + $"+0.3: {test.Positive.Listed()}. Below -0.3: {test.Negative.Listed()}. The two sets' measures "
                    + $"differ, at the 5% level, for {test.ShareDiffering.Percent()} of people. "
                    + $"They would for {test.ShareIfUnrelated.Value.Percent()} if the sets were unrelated."
            )
            .Table(
                ["Correlations", .. result.Items.Select((_, index) => $"{index + 1}")],
                result.Items.Select(
                    (item, i) =>
                        (string[])
                            [
                                $"{i + 1}. {item.Id}",
                                .. result.ResidualCorrelations[i].Select((value, j) => j < i ? value.Fixed(2) : ""),
                            ]
                )
            );
        if (result.Items[0].Fit.Dif.Count > 0)
        {
            report
                .Section("Differential item functioning")
                .Text("Two-way analysis of variance of the residuals, by class interval and group.")
                .Table(
                    ["Item", "By", "Uniform F", "p", "Non-uniform F", "p", "Verdict"],
                    result.Items.SelectMany(item =>
                        item.Fit.Dif.Select(effect =>
                            (string[])
                                [
                                    item.Id,
                                    effect.Group,
                                    effect.UniformF.Fixed(2),
                                    effect.UniformP.PValue(),
                                    effect.NonUniformF.Fixed(2),
                                    effect.NonUniformP.PValue(),
                                    RaschVerdicts.HasDif(result, item, effect.Group) ? Verdict.Fail : Verdict.Pass,
                                ]
                        )
                    )
                );
        }
    }
}
