using System.Text.Json.Serialization;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;
using CatEngine.Conversion;

namespace CatEngine.Analysis.Linking;

/// <summary>A metric fitted to all the rows, and how well a second fit predicts rows held out from it.</summary>
internal sealed record LinkResult(
    int Rows,
    int HeldOutRows,
    IReadOnlyList<ScalePair> Pairs,
    IReadOnlyList<Agreement> Agreement,
    [property: JsonIgnore] CommonMetric Metric
)
{
    public IReadOnlyList<MetricScale> Scales => Metric.Scales;

    public static LinkResult Of(
        ResponseMatrix answers,
        IReadOnlyList<LinkedScale> scales,
        Linker linker,
        double heldShare,
        ulong seed,
        bool isForced
    )
    {
        foreach (var scale in scales)
        {
            ContraryItems.Refuse(answers.Columns(scale.Items), canExclude: false);
        }

        var pairs = ScalePair.Among(answers, scales);
        pairs.ForEach(pair => pair.RequireAgreement(isForced));
        var metric = linker.Link(answers);
        var (used, held) = Sampling.Split(answers.RowCount, heldShare, seed);
        try
        {
            return new(
                answers.RowCount,
                held.Length,
                pairs,
                held.Length == 0
                    ? []
                    : Linking.Agreement.Of(linker.Link(answers.Rows(used)), scales, answers.Rows(held)),
                metric
            );
        }
        catch (AnalysisException error)
        {
            throw new AnalysisException($"Too little is left once rows are held out: lower --holdout. {error.Message}");
        }
    }

    public Report ToReport() =>
        new Report($"A common metric of {Scales.Count} scales")
            .Text(Metric.Source, inSummary: true)
            .Table(
                ["Scale", "Scores", "Logits", "On the metric"],
                Scales.Select(scale =>
                    (string[])
                        [
                            scale.Id,
                            $"{scale.ReportedFirst} to {scale.ReportedLast}",
                            $"{scale.Logits[0].Fixed(2)} to {scale.Logits[^1].Fixed(2)}",
                            $"{scale.Reference[0].Fixed(1)} to {scale.Reference[^1].Fixed(1)}",
                        ]
                ),
                inSummary: true
            )
            .Table(
                ["Scales", "People", "r", "Corrected for unreliability"],
                Pairs.Select(pair =>
                    (string[])
                        [
                            $"{pair.First} and {pair.Second}",
                            pair.People.Count(),
                            pair.Correlation.Fixed(),
                            pair.Corrected == pair.Correlation ? "-" : pair.Corrected.Fixed(),
                        ]
                ),
                inSummary: true
            )
            .Charts(
                new Chart("Each scale's raw score on the metric", "reference metric", "raw score, from 0")
                {
                    Data =
                    [
                        .. Scales.Select(scale => new Chart.Series(
                            scale.Id,
                            Chart.Style.LineWithDots,
                            [.. scale.Reference.Select((value, raw) => (value, (double)raw))]
                        )),
                    ],
                }
            )
            .Section("Agreement")
            .Text(
                $"Converted against observed scores, on {HeldOutRows.Count()} people who were left out of a "
                    + "second fit:",
                inSummary: true
            )
            .Table(
                ["From", "To", "People", "r", "Concordance", "Mean difference", "SD of difference", "SD observed"],
                Agreement.Select(one =>
                    (string[])
                        [
                            one.From,
                            one.To,
                            one.People.Count(),
                            one.Correlation.Fixed(),
                            one.Concordance.Fixed(),
                            one.MeanDifference.Fixed(2),
                            one.SdDifference.Fixed(2),
                            one.SdObserved.Fixed(2),
                        ]
                ),
                inSummary: true
            )
            .Section("The table")
            .Table(
                ["Scale", "Score", "Logit", "Reference metric"],
                Scales.SelectMany(scale =>
                    scale.Logits.Select(
                        (logit, raw) =>
                            (string[])
                                [
                                    scale.Id,
                                    $"{scale.ScoreAt(raw, ScoreCoding.Usual)}",
                                    logit.Fixed(),
                                    scale.Reference[raw].Fixed(2),
                                ]
                    )
                )
            );
}
