using CatEngine.Conversion;

namespace CatEngine.Server.Messages;

/// <summary>Common metrics as the API's messages.</summary>
internal static class MetricMessages
{
    public static ScoreCoding Read(this V1.ScoreCoding coding) =>
        coding switch
        {
            V1.ScoreCoding.Unspecified => ScoreCoding.Assumed,
            V1.ScoreCoding.Usual => ScoreCoding.Usual,
            V1.ScoreCoding.OriginalOxford => ScoreCoding.OriginalOxford,
            V1.ScoreCoding.Table => ScoreCoding.Table,
            _ => throw new InvalidInputException("coding", "is not a coding that this server knows."),
        };

    public static V1.Metric ToMessage(this CommonMetric metric) =>
        new()
        {
            Id = metric.Id,
            Version = metric.Document.Version,
            Title = metric.Title,
            Source = metric.Source,
            Direction = metric.Direction.ToMessage(),
            Scales =
            {
                metric.Scales.Select(scale => new V1.MetricScale
                {
                    Id = scale.Id,
                    Label = scale.Label,
                    Note = scale.Note ?? "",
                    Direction = scale.DirectionIn(ScoreCoding.Usual, metric.Direction).ToMessage(),
                    Lowest = Math.Min(scale.ReportedFirst, scale.ReportedLast),
                    Highest = Math.Max(scale.ReportedFirst, scale.ReportedLast),
                    ReferenceLow = scale.Reference[0],
                    ReferenceHigh = scale.Reference[^1],
                }),
            },
        };
}
