using CatEngine.Instruments;
using CatEngine.Irt;

namespace CatEngine.Files.Answers.Codings;

/// <summary>
/// How likely some rows are under a coding. Items differ in difficulty, so a pattern of answers is far likelier under
/// its true coding.
/// </summary>
internal sealed class CodingLikelihood
{
    // A cell that is not valid in a coding counts as a typing error, with this probability.
    private const double TypoProbability = 1e-3;

    // The share of answers taken to be given at random, so that one item that misfits cannot decide for the file.
    private const double RandomShare = 0.05;

    private readonly Instrument instrument;

    // The populations that the file may be from: each one's prior probability, and its weights on the grid.
    private readonly double[] chances = [1];
    private readonly double[][] populations =
    [
        [],
    ];

    /// <param name="population">
    /// The distribution of theta in files of this instrument. If it is null, the patients' mean is integrated out, so
    /// that a large file is judged by how its items compare, and not by how well its patients are.
    /// </param>
    public CodingLikelihood(Instrument instrument, Prior? population)
    {
        this.instrument = instrument;
        if (instrument.Quadrature is not { Grid: var grid })
        {
            return;
        }

        var points = new double[grid.Count];
        for (var point = 0; point < points.Length; point++)
        {
            points[point] = grid[point];
        }

        var (mean, sd) = instrument.Prior;
        double[] means = population is null
            ? [.. Enumerable.Range(-8, 17).Select(step => mean + step * sd / 2)]
            : [mean];
        chances = Weights(means, new Prior(mean, 1.5 * sd));
        populations = Array.ConvertAll(means, own => Weights(points, population ?? new Prior(own, 1.2 * sd)));
    }

    /// <summary>The log-likelihood of answers given at random. A coding that does no better explains nothing.</summary>
    public static double AtRandom(Instrument instrument, IReadOnlyList<int[]> rows) =>
        rows.Sum(row =>
            instrument
                .Items.Where(item => row[item.Index] != CellDecoder.NoCode)
                .Sum(item => -Math.Log(item.CategoryCount))
        );

    /// <summary>Returns the log-likelihood. For a fixed form, which has no model, only invalid cells count.</summary>
    /// <param name="rows">Each item's code, or <see cref="CellDecoder.NoCode"/>.</param>
    public double Of(IReadOnlyList<int[]> rows, FileCoding coding)
    {
        var byPopulation = Array.ConvertAll(chances, Math.Log);
        var byPoint = new double[populations[0].Length];
        var (shared, widest) = (0.0, coding.Widest);
        foreach (var row in rows)
        {
            Array.Fill(byPoint, 1);
            for (var item = 0; item < row.Length; item++)
            {
                var option = OptionOf(row[item], coding.ByItem[item], widest);
                shared +=
                    option >= 0 ? Multiply(byPoint, instrument.Items[item], option)
                    : row[item] == CellDecoder.NoCode ? 0
                    : Math.Log(TypoProbability);
            }

            for (var population = 0; byPoint.Length > 0 && population < populations.Length; population++)
            {
                byPopulation[population] += Math.Log(Math.Max(Mean(byPoint, populations[population]), 1e-300));
            }
        }

        var (best, total) = (double.NegativeInfinity, 0.0);
        foreach (var log in byPopulation)
        {
            best = Math.Max(best, log);
        }

        foreach (var log in byPopulation)
        {
            total += Math.Exp(log - best);
        }

        return shared + best + Math.Log(total);
    }

    /// <summary>An item may lack a top answer that the others have, because nobody gave it in calibration.</summary>
    private static int OptionOf(int code, AnswerCodes codes, AnswerCodes widest) =>
        codes.CategoryOf(code == widest.Highest && codes.Highest == code - 1 && codes.Count > 2 ? code - 1 : code);

    private static double[] Weights(double[] points, Prior normal)
    {
        var (weights, sum) = (new double[points.Length], 0.0);
        for (var point = 0; point < points.Length; point++)
        {
            sum += weights[point] = Math.Exp(normal.LogDensity(points[point]));
        }

        return Array.ConvertAll(weights, weight => weight / sum);
    }

    private static double Mean(double[] values, double[] weights)
    {
        var mean = 0.0;
        for (var point = 0; point < values.Length; point++)
        {
            mean += weights[point] * values[point];
        }

        return mean;
    }

    /// <summary>
    /// Multiplies the likelihood by one answer's probability. Returns the log of any factor that was divided out to
    /// prevent underflow.
    /// </summary>
    private double Multiply(double[] byPoint, Item item, int option)
    {
        if (instrument.Quadrature is not { } quadrature)
        {
            return 0;
        }

        var start = item.Scoring[option] * quadrature.Points.Length;
        var probabilities = quadrature.Probabilities(item.Index)[start..].AsDoubles();
        var (floor, peak) = (RandomShare / item.CategoryCount, 0.0);
        for (var point = 0; point < byPoint.Length; point++)
        {
            byPoint[point] *= (1 - RandomShare) * probabilities[point] + floor;
            peak = byPoint[point] > peak ? byPoint[point] : peak;
        }

        if (peak > 1e-100)
        {
            return 0;
        }

        foreach (ref var value in byPoint.AsSpan())
        {
            value /= peak;
        }

        return Math.Log(peak);
    }
}
