using System.Text.Json.Serialization;
using CatEngine.Analysis.Checks;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;
using CatEngine.Irt;
using MathNet.Numerics.Statistics;

namespace CatEngine.Analysis.Rasch;

/// <summary>Every figure of a Rasch analysis.</summary>
/// <param name="RowsInFit">The number of rows whose total is not extreme.</param>
/// <param name="Persons">The mean and SD of those rows' measures, error included.</param>
/// <param name="Population">The distribution of theta, by marginal likelihood from every row.</param>
/// <param name="Cubic">
/// The logit as a cubic in the raw sum, from the constant up. Empty where there are too few sums.
/// </param>
internal sealed record RaschResult(
    int Rows,
    int RowsInFit,
    double LogLikelihood,
    double PersonSeparation,
    Prior Persons,
    Prior Population,
    IReadOnlyList<RaschResult.Item> Items,
    double[][] ResidualCorrelations,
    [property: JsonIgnore] LocalDependence Dependence,
    PersonResiduals.SubsetTest Dimensionality,
    IReadOnlyList<RaschResult.SumRow> Table,
    double[] Cubic
)
{
    public IReadOnlyList<ItemPair> DependentPairs => Dependence.Pairs;

    public double MeanResidualCorrelation => Dependence.Mean;

    public double ItemTraitChiSquare => Items.Sum(item => item.Fit.ChiSquare);

    public int ItemTraitDf => Items.Sum(item => item.Fit.Df);

    public double ItemTraitP => Tails.ChiSquare(ItemTraitChiSquare, ItemTraitDf);

    [JsonIgnore]
    public RaschScale Scale { get; private init; } = null!;

    [JsonIgnore]
    public IReadOnlyList<double> Measures { get; private init; } = [];

    /// <summary>For each grouping, the sizes of its groups among the rows in the fit.</summary>
    [JsonIgnore]
    public ILookup<string, int> GroupSizes { get; private init; } = null!;

    public IReadOnlyList<Verdict> Verdicts => RaschVerdicts.Of(this, Dependence.Verdict);

    /// <param name="lowestSum">The raw sum that a total of 0 is reported as.</param>
    /// <param name="ridge">Above 0 for a part of the data, in which a category may be unused.</param>
    public static RaschResult Of(
        ResponseMatrix answers,
        int lowestSum,
        IReadOnlyList<Grouping> groupings,
        Workers workers,
        double ridge = 0
    )
    {
        var fit = new ConditionalFit(answers, ridge: ridge);
        var (scale, tests, errors) = (fit.Scale, ItemTests.Of(answers, fit, groupings), fit.StandardErrors());
        var residuals = new PersonResiduals(answers, fit, workers);
        var logits = Array.ConvertAll(residuals.Measures, measure => measure.Logit);

        var bySum = Enumerable
            .Range(0, scale.HighestTotal(scale.AllItems) + 1)
            .Select(total => scale.Measure(scale.AllItems, total))
            .ToList();
        double[] sums = [.. bySum.Select((_, total) => (double)lowestSum + total)];
        var cubic =
            sums.Length > 4
                ? MathNet.Numerics.Fit.Polynomial(sums, [.. bySum.Select(measure => measure.Logit)], 3)
                : [];
        return new RaschResult(
            answers.RowCount,
            logits.Length,
            fit.LogLikelihood,
            residuals.Separation,
            new Prior(logits.Mean(), logits.StandardDeviation()),
            Calibration.Population.Fit(answers, scale.ToBank().Models, workers),
            [
                .. scale.Thresholds.Select(
                    (steps, item) =>
                        new Item(
                            answers.Items[item].Id,
                            steps.Average(),
                            errors[item].Location,
                            steps,
                            errors[item].Thresholds,
                            residuals.MeanSquares[item].Infit,
                            residuals.MeanSquares[item].Outfit,
                            tests[item],
                            errors[item]
                                .Gaps.Select((error, k) => Tails.NormalAbove((steps[k] - steps[k + 1]) / error))
                                .DefaultIfEmpty(1)
                                .Min()
                        )
                ),
            ],
            residuals.Correlations,
            LocalDependence.Of(answers.Where(row => fit.GroupOf[row] is not null), residuals.Correlations, null, pair =>
                $"; try --subtest {string.Join('+', pair.Items)}"
            ),
            residuals.CompareSubsets(),
            [
                .. bySum.Zip(sums, (measure, sum) =>
                    new SumRow(
                        (int)sum,
                        measure.Logit,
                        measure.Se,
                        100 * (measure.Logit - bySum[0].Logit) / (bySum[^1].Logit - bySum[0].Logit),
                        cubic.Length == 0 ? double.NaN : MathNet.Numerics.Polynomial.Evaluate(sum, cubic)
                    )
                ),
            ],
            cubic
        )
        {
            Scale = scale,
            Measures = logits,
            GroupSizes = (
                from grouping in groupings
                from level in Enumerable.Range(0, grouping.Levels.Count)
                select (
                    grouping.Name,
                    Size: grouping.ByRow.Where((own, row) => own == level && fit.GroupOf[row] is not null).Count()
                )
            ).ToLookup(group => group.Name, group => group.Size),
        };
    }

    /// <param name="DisorderP">The smallest one-sided p for a threshold lying below the one before it.</param>
    public sealed record Item(
        string Id,
        double Location,
        double SeLocation,
        double[] B,
        double[] SeB,
        double Infit,
        double Outfit,
        ItemTests Fit,
        double DisorderP
    )
    {
        /// <summary>The thresholds of a sum of dependent items are disordered by nature.</summary>
        [JsonIgnore]
        public bool IsSubtest => Id.Contains('+', StringComparison.Ordinal);

        public bool Ordered => GradedModel.Ascend(B);
    }

    /// <param name="Score">The logit, rescaled to 0-100.</param>
    public sealed record SumRow(int Sum, double Logit, double Se, double Score, double CubicLogit);
}
