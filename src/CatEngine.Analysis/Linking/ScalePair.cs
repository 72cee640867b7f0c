using System.Text.Json.Serialization;
using CatEngine.Analysis.Checks;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;

namespace CatEngine.Analysis.Linking;

/// <summary>Two scales, among the people who completed both.</summary>
/// <param name="Corrected">
/// The correlation, corrected for the unreliability of any scale whose items are available.
/// </param>
internal sealed record ScalePair(string First, string Second, int People, double Correlation, double Corrected)
{
    private const int FewestShared = 20;
    private const int AdvisedShared = 200;

    // Linking studies ask for 0.7 to 0.8 at the least. Below that a converted score says little about the observed one.
    private const double LeastCorrected = 0.7;
    private const double LeastObserved = 0.5;

    public bool MeasureOneThing => Math.Abs(Corrected) >= LeastCorrected && Math.Abs(Correlation) >= LeastObserved;

    [JsonIgnore]
    public string? Warning =>
        !MeasureOneThing ? $"{Weakness}. Do not trust converted scores."
        : People < AdvisedShared
            ? $"only {People} people completed both {First} and {Second}. {AdvisedShared} or more are advised."
        : null;

    public string Weakness =>
        $"{First} and {Second} correlate at {Correlation:F2}"
        + (Corrected == Correlation ? "" : $", or {Corrected:F2} after correcting for their unreliability")
        + $", and scales that measure one thing reach {LeastCorrected}";

    /// <summary>Returns each pair of scales that enough people completed.</summary>
    /// <exception cref="AnalysisException">Some scales have no link to the rest.</exception>
    public static List<ScalePair> Among(ResponseMatrix answers, IReadOnlyList<LinkedScale> scales)
    {
        var totals = scales.Select(scale => Linker.Totals(answers, scale)).ToList();
        var links = (
            from second in Enumerable.Range(0, scales.Count)
            from first in Enumerable.Range(0, second)
            let rows = Enumerable
                .Range(0, answers.RowCount)
                .Where(row => !double.IsNaN(totals[first][row] + totals[second][row]))
                .ToArray()
            where rows.Length >= FewestShared
            let both = answers.Rows(rows)
            let r = Correlations.Of(totals[first], totals[second])
            let reliability = Math.Sqrt(Reliability(both, scales[first]) * Reliability(both, scales[second]))
            select new ScalePair(
                scales[first].Id,
                scales[second].Id,
                rows.Length,
                r,
                Math.Clamp(r / reliability, -1, 1)
            )
        ).ToList();

        HashSet<string> linked = [scales[0].Id];
        while (links.Find(link => linked.Contains(link.First) != linked.Contains(link.Second)) is { } next)
        {
            linked.UnionWith([next.First, next.Second]);
        }

        var byLink = scales.ToLookup(scale => linked.Contains(scale.Id), scale => scale.Id);
        return linked.Count == scales.Count
            ? links
            : throw new AnalysisException(
                $"There is no link between the people who answered {Problem.List(byLink[true])} and those who answered "
                    + $"{Problem.List(byLink[false])}: fewer than {FewestShared} completed a scale of each. "
                    + "Add a scale that both samples answered."
            );
    }

    /// <param name="isForced">Whether the user wants a metric however weakly the scales agree.</param>
    public void RequireAgreement(bool isForced)
    {
        if (double.IsNaN(Correlation))
        {
            throw new AnalysisException(
                $"{Second} or {First} is constant among the people who answered both. Leave it out."
            );
        }

        if (!MeasureOneThing && !isForced)
        {
            throw new AnalysisException(
                $"{Weakness}. A score on one would say little about the other. "
                    + "Leave one out or, to link them all the same, pass --force."
            );
        }

        if (Correlation <= 0)
        {
            throw new AnalysisException(
                $"{Second} runs against {First} (r = {Correlation:F2}). Pass --reverse {Second}."
            );
        }
    }

    /// <summary>Cronbach's alpha. It is not known for a sum alone, which is left uncorrected.</summary>
    private static double Reliability(ResponseMatrix answers, LinkedScale scale)
    {
        var items = answers.Columns(scale.Items);
        return
            scale.Items.Length > 1
            && Scalability.Of(items, PairTable.All(items, Workers.One)).Alpha is > 0 and var alpha
            ? alpha
            : 1;
    }
}
