using CatEngine.Instruments;

namespace CatEngine.Conversion;

/// <summary>Converts from one scale of a common metric to another, by the nearest reference value.</summary>
internal sealed class ScaleConverter(CommonMetric metric, MetricScale from, MetricScale to, ScoreCoding coding)
{
    public CommonMetric Metric => metric;

    public ScoreCoding Coding => coding;

    public MetricScale From => from;

    public MetricScale To => to;

    public Direction ToDirection => to.DirectionIn(coding, metric.Direction);

    /// <summary>Returns text such as "oks 0-48, higher is better".</summary>
    public string Describe(MetricScale scale) =>
        $"{scale.Id} {Range(scale)}{scale.DirectionIn(coding, metric.Direction).Clause()}";

    /// <summary>Returns why a score cannot be converted, or null if it can.</summary>
    public string? ProblemWith(double score)
    {
        var (first, last) = from.Ends(coding);
        var note =
            from.Note is not null && (first, last) == from.Ends(ScoreCoding.Usual) && coding != ScoreCoding.Table
                ? $" {from.Note}"
                : "";
        var isInRange = score >= Math.Min(first, last) && score <= Math.Max(first, last);
        if (!isInRange)
        {
            return $"{score} is outside {Range(from)}, the range of {from.Id}.{note}";
        }

        var mustBeWhole = from.WholeOnly || coding == ScoreCoding.Table;
        return mustBeWhole && !double.IsInteger(score)
            ? $"{score} is not a whole number, as {from.Id} must be here.{note}"
            : null;
    }

    /// <exception cref="InvalidInputException">The source scale cannot take this score.</exception>
    public ConvertedScore Convert(double score)
    {
        if (ProblemWith(score) is { } problem)
        {
            throw new InvalidInputException("score", problem);
        }

        var (first, last) = from.Ends(coding);
        var raw = (int)Math.Round((score - first) * from.HighestRaw / (last - first), MidpointRounding.AwayFromZero);
        var reference = from.Reference[raw];

        // Distances are rounded so that a tie in the printed table stays a tie, which the lower raw score wins.
        var nearest = Enumerable
            .Range(0, to.HighestRaw + 1)
            .MinBy(candidate => Math.Round(Math.Abs(to.Reference[candidate] - reference), 9));
        var used = from.ScoreAt(raw, coding);
        return new ConvertedScore(
            to.ScoreAt(nearest, coding),
            ToDirection,
            reference,
            from.Logits[raw],
            clamped: reference < to.Reference[0] || reference > to.Reference[^1],
            roundedTo: Math.Abs(used - score) > 0.05 ? used : null
        );
    }

    /// <summary>Returns a note if the score was rounded or clamped, and otherwise null.</summary>
    public string? Remark(ConvertedScore result)
    {
        var remarks = new List<string>();
        if (result.RoundedTo is { } used)
        {
            remarks.Add($"read as {Math.Round(used, 3)}, the nearest score that {from.Id} can take");
        }

        if (result.Clamped)
        {
            remarks.Add($"clamped: beyond the range of {to.Id}, so this is its nearest end");
        }

        return remarks.Count == 0 ? null : string.Join("; ", remarks);
    }

    private string Range(MetricScale scale) =>
        scale.Ends(coding) is var (first, last) && first < last ? $"{first}-{last}" : $"{last}-{first}";
}
