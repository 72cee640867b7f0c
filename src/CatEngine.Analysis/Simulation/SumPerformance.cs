namespace CatEngine.Analysis.Simulation;

/// <summary>How the predicted sum did against the full form's, in points.</summary>
/// <param name="Coverage">The share whose 95% interval holds the full form's sum.</param>
internal sealed record SumPerformance(
    int Respondents,
    double MeanItems,
    double MeanSd,
    double Correlation,
    double Bias,
    double Rmse,
    double Coverage
)
{
    public static SumPerformance Of(Tally tally)
    {
        var all = tally.Result(hasThreshold: false);
        return new(all.Respondents, all.MeanItems, all.MeanSem, all.Correlation, all.Bias, all.Rmse, all.Coverage);
    }
}
