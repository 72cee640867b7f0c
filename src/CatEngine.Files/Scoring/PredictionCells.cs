using CatEngine.Files.Writing;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Scoring;

/// <summary>The predicted sum, the predicted main score and the standings in norms, as the cells of a row.</summary>
internal sealed class PredictionCells(Instrument instrument, ScoringOptions options)
{
    private readonly bool hasScore = options.PredictsSum && instrument.Sums.Scales.Count > 0;
    private readonly int normCount = options.GivesStandings ? instrument.Sums.Meaning.Norms.Count : 0;

    public IEnumerable<string> Names =>
        [
            .. options.PredictsSum ? ["predicted_sum", "predicted_sum_sd"] : (string[])[],
            .. hasScore ? ["predicted_score", "predicted_score_sd"] : (string[])[],
            .. instrument.Sums.Meaning.Norms.Take(normCount).Select(norm => $"share_lower_{norm.Id}"),
        ];

    /// <exception cref="TableException">An option cannot be honoured for this instrument or file.</exception>
    public static void Check(Instrument instrument, ScoringOptions options, bool hasItems)
    {
        if (options.PredictsSum && !instrument.CanPredictSum)
        {
            throw TableException.Usage(
                "predictSum",
                $"--predict-sum: {instrument.Id} has no model to predict with. Fit one to full forms with: "
                    + "catengine learn."
            );
        }

        if (options.GivesStandings && instrument.Sums.Meaning.Norms.Count == 0)
        {
            throw TableException.Usage("norms", $"--norms: {instrument.Id} has none. Leave it out.");
        }

        if (options.GivesStandings && !hasItems && options.Answers.Exclude.Count > 0)
        {
            throw TableException.Usage(
                "norms",
                "--norms are of the full form's sum, so they cannot go with --exclude."
            );
        }

        if (!hasItems && options.PredictsSum)
        {
            throw TableException.Usage(
                "predictSum",
                "--predict-sum needs the answers, and no columns of items were found. Name them with --columns and "
                    + "--order, or leave the option out."
            );
        }
    }

    /// <summary>Names the model, for the summary.</summary>
    public static string Method(Instrument instrument, ScoringOptions options) =>
        options.PredictsSum
            ? $"; sums predicted by {(instrument.Sums.Classes is null ? "the item response model" : "latent classes")}"
            : "";

    public void Write(TableWriter writer, in Result result)
    {
        if (options.PredictsSum)
        {
            writer.Number(result.PredictedSum?.Value);
            writer.Number(result.PredictedSum?.Sd);
        }

        if (hasScore)
        {
            var score = result.PredictedScales is [var main, ..] ? main : null;
            writer.Number(score?.Value);
            writer.Number(score?.Sd);
        }

        if (normCount == 0)
        {
            return;
        }

        // The sum that is ranked is one that the row shows.
        var standings = instrument.Sums.StandingsOf(result.PredictedSum?.Value ?? result.Score.SumScore);
        for (var norm = 0; norm < normCount; norm++)
        {
            writer.Number(standings.Length > 0 ? standings[norm].ShareLower : null, 3);
        }
    }
}
