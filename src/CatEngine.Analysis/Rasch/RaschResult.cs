using System.Text.Json.Serialization;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;
using CatEngine.Irt;
using MathNet.Numerics.Statistics;

namespace CatEngine.Analysis.Rasch;

/// <summary>Every figure of a Rasch analysis, with the thresholds of Perruccio et al. (2008).</summary>
/// <param name="RowsInFit">Those whose total is not extreme.</param>
/// <param name="Cubic">
/// The logit as a cubic in the raw sum, from the constant up. Empty where there are too few sums.
/// </param>
internal sealed record RaschResult(
    int Rows,
    int RowsInFit,
    double LogLikelihood,
    double PersonSeparation,
    Prior Persons,
    IReadOnlyList<RaschResult.Item> Items,
    double[][] ResidualCorrelations,
    IReadOnlyList<ItemPair> DependentPairs,
    PersonResiduals.SubsetTest Dimensionality,
    IReadOnlyList<RaschResult.SumRow> Table,
    double[] Cubic
)
{
    private const double DependenceLimit = 0.3;

    public double ItemTraitChiSquare => Items.Sum(item => item.Fit.ChiSquare);

    public int ItemTraitDf => Items.Sum(item => item.Fit.Df);

    public double ItemTraitP => Tails.ChiSquare(ItemTraitChiSquare, ItemTraitDf);

    [JsonIgnore]
    public RaschScale Scale { get; private init; } = null!;

    [JsonIgnore]
    public IReadOnlyList<double> Measures { get; private init; } = [];

    public IReadOnlyList<Verdict> Verdicts =>
        [
            Naming("Thresholds in order", item => !item.Ordered, "disordered", "all; else --merge"),
            Naming("Fit residuals", item => item.Fit.HasBadResidual(), "outside", "within ±2.5"),
            Naming(
                "Chi-square and F",
                item => item.Fit.HasSignificantMisfit(Items.Count),
                "significant",
                "none, after Bonferroni"
            ),
            new(
                "Item-trait interaction",
                ItemTraitP >= ItemTests.Alpha / Items.Count,
                $"χ² {ItemTraitChiSquare.Fixed(1)}, df {ItemTraitDf}, p {ItemTraitP.PValue()}",
                "not significant"
            ),
            new("Person separation", PersonSeparation >= 0.8, PersonSeparation.Fixed(), "0.80 or more"),
            new(
                "Locally independent",
                DependentPairs.Count == 0,
                $"dependent: {DependentPairs.Select(pair => string.Join('+', pair.Items)).Listed()}",
                "0.3 or less; else --subtest"
            ),
            new(
                "One dimension",
                double.IsFinite(Dimensionality.ShareDiffering.Low) ? Dimensionality.ShareDiffering.Low <= 0.05 : null,
                $"{Dimensionality.ShareDiffering.Percent()} differ",
                "interval reaches 5%"
            ),
            .. Items[0]
                .Fit.Dif.Select(effect =>
                    Naming(
                        $"The same by {effect.Group}",
                        item => item.Fit.SignificantDif(Items.Count).Any(own => own.Group == effect.Group),
                        "DIF",
                        "none, after Bonferroni"
                    )
                ),
        ];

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
                            tests[item]
                        )
                ),
            ],
            residuals.Correlations,
            residuals.Correlations.Ranked(answers.Items).FindAll(pair => pair.Value > DependenceLimit),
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
        };
    }

    private Verdict Naming(string question, Func<Item, bool> fails, string fault, string threshold) =>
        new(question, !Items.Any(fails), $"{fault}: {Items.Where(fails).Select(item => item.Id).Listed()}", threshold);

    public sealed record Item(
        string Id,
        double Location,
        double SeLocation,
        double[] B,
        double[] SeB,
        double Infit,
        double Outfit,
        ItemTests Fit
    )
    {
        public bool Ordered => GradedModel.Ascend(B);
    }

    /// <param name="Score">The logit, rescaled to 0-100.</param>
    public sealed record SumRow(int Sum, double Logit, double Se, double Score, double CubicLogit);
}
