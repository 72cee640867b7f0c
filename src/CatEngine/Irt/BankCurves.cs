namespace CatEngine.Irt;

/// <summary>A bank's curves at one theta, for drawing.</summary>
internal static class BankCurves
{
    public static double[] InformationAt(this ItemBank bank, double theta)
    {
        var byItem = new double[bank.Models.Count];
        bank.Information(theta, byItem);
        return byItem;
    }

    public static double[] ProbabilitiesAt(this ItemModel model, double theta)
    {
        var logs = new double[model.CategoryCount];
        model.LogProbabilities(theta, logs);
        return Array.ConvertAll(logs, Math.Exp);
    }

    /// <summary>The mean category.</summary>
    public static double ExpectedAt(this ItemModel model, double theta) =>
        model.ProbabilitiesAt(theta).Select((probability, category) => probability * category).Sum();
}
