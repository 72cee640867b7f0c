using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Checks.Dif;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// Tests of the assumptions of item response theory. docs/checks.md gives the methods and their error rates.
/// </summary>
/// <param name="RowsUsed">
/// The complete rows if nearly all rows are complete, and otherwise every row that has an answer.
/// </param>
/// <param name="Eigenvalues">The eigenvalues of the polychoric correlations.</param>
/// <param name="FactorEigenvalues">
/// The eigenvalues of the polychoric correlations, with one minimum-residual factor's communalities on the diagonal.
/// </param>
/// <param name="Q3">Null, as is <paramref name="Model"/>, where the graded model could not be fitted.</param>
internal sealed record CheckResult(
    int Rows,
    int CompleteRows,
    int RowsUsed,
    IReadOnlyList<string> Items,
    double[][] Polychoric,
    double[] Eigenvalues,
    double[] FactorEigenvalues,
    OneFactor Cfa,
    double LoevingerH,
    IReadOnlyDictionary<string, double> LoevingerHi,
    double Alpha,
    IReadOnlyList<Monotonicity> Monotonicity,
    double[][]? Q3,
    double MeanQ3,
    ItemPair? LargestQ3,
    IReadOnlyList<ItemPair> DependentPairs,
    IReadOnlyList<ItemDif> Dif,
    IReadOnlyList<CheckResult.GroupCurve> ExpectedTotals,
    Interval Floor,
    Interval Ceiling,
    CalibrationResult? Model,
    IReadOnlyList<Verdict> Verdicts
)
{
    private const string NoModel = "the graded model could not be fitted";

    // Above this share, dropping the incomplete rows loses little, and gives the figures that other programs give.
    private const double NearlyAll = 0.95;

    /// <param name="fit">The model fitted to all the answers. Null if the fit failed.</param>
    public static CheckResult Of(ResponseMatrix answers, MarginalFit? fit, List<string> warnings, Workers workers)
    {
        var (answered, complete) = (answers.Where(answers.HasAnswer), answers.Where(answers.IsComplete));
        var used = complete.RowCount >= NearlyAll * answered.RowCount ? complete : answered;
        var tables = PairTable.All(used, workers);
        var pairs = workers
            .Map(tables.Length, pair => PairCorrelation.Of(tables[pair]))
            .OfType<PairCorrelation>()
            .ToList();
        WarnOfUnusablePairs(used, tables.Length, pairs, warnings);
        var cfa = OneFactor.Fit(used, pairs.FindAll(pair => pair.HasVariance), workers);
        var eigenvalues = OneFactor.Eigenvalues(pairs, used.ItemCount);
        var scalability = Scalability.Of(used, tables);
        var monotonicity = Checks.Monotonicity.Of(used, workers);

        var q3 = fit is null ? null : LocalDependence.Q3(used, fit.Quadrature, workers);
        var dependence = q3 is null
            ? LocalDependence.Unknown(NoModel)
            : LocalDependence.Of(used, q3, new(() => LocalDependence.ExpectedQ3(used, fit!.Quadrature, workers)), _ =>
                ""
            );
        var groupings = Grouping.AllOf(used, warnings);
        var dif = fit is null
            ? []
            : groupings.ConvertAll(grouping => new GroupDif(used, fit.Quadrature, grouping, groupings.Count, workers));

        var totals = Enumerable.Range(0, complete.RowCount).Select(complete.Total).ToList();
        var highest = used.Items.Sum(item => item.CategoryCount - 1);
        return new CheckResult(
            answers.RowCount,
            complete.RowCount,
            used.RowCount,
            [.. used.Items.Select(item => item.Id)],
            PairCorrelation.ToMatrix(pairs, used.ItemCount),
            eigenvalues.Whole,
            eigenvalues.Reduced,
            cfa,
            scalability.H,
            used.Items.ToDictionary(item => item.Id, item => scalability.ByItem[item.Index]),
            scalability.Alpha,
            monotonicity,
            q3,
            dependence.Mean,
            dependence.Largest,
            dependence.Pairs,
            [.. dif.SelectMany(one => one.Items)],
            [.. dif.SelectMany(one => Curves(one, used.Items.Sum(item => item.Codes.Lowest)))],
            Interval.Share(totals.Count(total => total == 0), totals.Count),
            Interval.Share(totals.Count(total => total == highest), totals.Count),
            fit is null ? null : CalibrationResult.Of(answers, fit, workers),
            [
                .. DimensionVerdicts.Of(cfa, eigenvalues.Reduced),
                Checks.Monotonicity.Judge(monotonicity),
                dependence.Verdict,
                .. fit is null
                    ? groupings.Select(grouping => GroupDif.Unknown(grouping.Name, NoModel))
                    : dif.Select(one => one.Judge()),
                scalability.Judge(used, workers),
            ]
        );
    }

    private static void WarnOfUnusablePairs(
        ResponseMatrix used,
        int all,
        List<PairCorrelation> pairs,
        List<string> warnings
    )
    {
        if (pairs.Count < all)
        {
            warnings.Add(
                $"{all - pairs.Count} of the {all} pairs of items have too few different answers in common for a "
                    + "correlation, and are left out of the factor model."
            );
        }

        if (pairs.FindAll(pair => !pair.HasVariance) is { Count: > 0 } perfect)
        {
            var names = perfect.Select(pair => $"{used.Items[pair.Second].Id} with {used.Items[pair.First].Id}");
            warnings.Add(
                $"nobody's answers contradict a perfect correlation of {names.Listed()}, so those are left out of the "
                    + "factor model."
            );
        }
    }

    private static IEnumerable<GroupCurve> Curves(GroupDif dif, int lowestSum)
    {
        double[] grid = [.. Enumerable.Range(-12, 25).Select(step => step / 4.0)];
        return dif.Grouping.Levels.Select(
            (name, level) =>
                new GroupCurve(
                    dif.Grouping.Name,
                    name,
                    dif.Grouping.ByRow.Count(own => own == level),
                    grid,
                    Array.ConvertAll(grid, theta => lowestSum + dif.Items.Sum(item => item.Expected(level, theta)))
                )
        );
    }

    /// <summary>One group's expected sum score at each theta.</summary>
    public sealed record GroupCurve(string Group, string Level, int People, double[] Theta, double[] ExpectedTotal);
}
