using CatEngine.Instruments;

namespace CatEngine.Conversion;

/// <summary>One scale's place on a common metric: a logit and a reference value for each raw score from 0.</summary>
/// <param name="ReportedFirst">How raw score 0 is usually reported.</param>
/// <param name="ReportedLast">
/// How the highest raw score is usually reported. Scores in between are interpolated linearly.
/// </param>
/// <param name="WholeOnly">Whether a fraction is refused, as a sign of another scoring, rather than rounded.</param>
internal sealed record MetricScale(
    string Id,
    string Label,
    string? Note,
    double ReportedFirst,
    double ReportedLast,
    bool WholeOnly,
    IReadOnlyList<double> Logits,
    IReadOnlyList<double> Reference
)
{
    public int HighestRaw => Logits.Count - 1;

    public bool IsOxfordSum =>
        Id.ToLowerInvariant() is "oks" or "ohs" && (ReportedFirst, ReportedLast) is (0, 48) or (48, 0);

    /// <summary>The scores that stand for raw score 0 and for the highest.</summary>
    public (double First, double Last) Ends(ScoreCoding coding) =>
        coding switch
        {
            ScoreCoding.Table => (0, HighestRaw),
            ScoreCoding.OriginalOxford when IsOxfordSum => (60 - ReportedFirst, 60 - ReportedLast),
            _ => (ReportedFirst, ReportedLast),
        };

    public Direction DirectionIn(ScoreCoding coding, Direction ofMetric) =>
        Ends(coding) is var (first, last) && first < last
            ? ofMetric
            : ofMetric switch
            {
                Direction.HigherIsBetter => Direction.HigherIsWorse,
                Direction.HigherIsWorse => Direction.HigherIsBetter,
                _ => Direction.Unstated,
            };

    public double ScoreAt(int raw, ScoreCoding coding)
    {
        var (first, last) = Ends(coding);
        return Math.Round(first + (last - first) * raw / HighestRaw, 10);
    }
}
