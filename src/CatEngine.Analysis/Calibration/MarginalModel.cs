using CatEngine.Analysis.Data;
using CatEngine.Irt;

namespace CatEngine.Analysis.Calibration;

/// <summary>
/// Items and a normal population, as one vector of parameters: each free item's, then the population's SD and mean
/// where the model leaves them free.
/// </summary>
internal sealed class MarginalModel
{
    private readonly IReadOnlyList<ItemModel?> anchors;
    private readonly int[] categoryCounts;

    /// <param name="anchors">For each item, the model at which it is held, or null.</param>
    public MarginalModel(ResponseMatrix answers, ModelKind kind, IReadOnlyList<ItemModel?> anchors)
    {
        this.anchors = anchors;
        categoryCounts = [.. answers.Items.Select(item => item.CategoryCount)];
        HasFreeMean = anchors.Any(anchor => anchor is not null);
        HasFreeSd = HasFreeMean || !kind.HasSlopes;
        foreach (var item in answers.Items.Where(item => anchors[item.Index] is null))
        {
            var free = new FreeItem(kind, item.CategoryCount);
            Free.Add((item.Index, free, new Range(SdIndex, SdIndex + free.Size)));
            SdIndex += free.Size;
        }

        Start =
        [
            .. Free.SelectMany(one => one.Form.Start(answers.Counts(one.Item))),
            .. ((double[])[1, 0])[..((HasFreeSd ? 1 : 0) + (HasFreeMean ? 1 : 0))],
        ];
    }

    public List<(int Item, FreeItem Form, Range Place)> Free { get; } = [];

    public bool HasFreeMean { get; }

    public bool HasFreeSd { get; }

    /// <summary>The SD's index among the parameters. The mean, if free, comes next.</summary>
    public int SdIndex { get; }

    public double[] Start { get; }

    /// <summary>Returns a grid over ± 6 SD. The count must be a multiple of the SIMD vector size.</summary>
    public static double[] Points(int count) =>
        [.. Enumerable.Range(0, count).Select(point => 12.0 * point / (count - 1) - 6)];

    public Prior PopulationOf(double[] parameters) =>
        new(HasFreeMean ? parameters[SdIndex + 1] : 0, HasFreeSd ? parameters[SdIndex] : 1);

    /// <summary>Returns each item's model, or null for an item whose parameters are not valid.</summary>
    public ItemModel?[] ModelsOf(double[] parameters)
    {
        var models = anchors.ToArray();
        Free.ForEach(one => models[one.Item] = one.Form.ToModel(parameters[one.Place]));
        return models;
    }

    /// <summary>Runs one EM cycle. Returns the next parameters, and the given parameters' log-likelihood.</summary>
    public (double[] Next, double LogLikelihood) Step(
        double[] parameters,
        Patterns patterns,
        double[] points,
        Workers workers
    )
    {
        var (expected, thetas) = Expect(parameters, patterns, points, workers);
        var next = (double[])parameters.Clone();
        var improved = workers.Quiet.Map(Free.Count, index =>
            Free[index].Form.Improve(parameters[Free[index].Place], thetas, expected.Counts[Free[index].Item])
        );

        // Parameter expansion (Liu, Rubin and Wu 1998): the population is estimated too, and a mean or SD that the
        // model fixes is then moved into the items. Plain EM is slow in just these two directions.
        var mean = thetas.Zip(expected.People, (theta, people) => theta * people).Sum() / patterns.People;
        var sd = Math.Sqrt(
            thetas.Zip(expected.People, (theta, people) => (theta - mean) * (theta - mean) * people).Sum()
                / patterns.People
        );
        foreach (var ((item, form, place), own) in Free.Zip(improved))
        {
            for (var k = 0; !HasFreeMean && k < categoryCounts[item] - 1; k++)
            {
                own[k] += form.ThetaMultiplier(k) * form.SlopeOf(own) * mean;
            }

            own[^1] *= HasFreeSd ? 1 : sd;
            own.CopyTo(next.AsSpan(place));
        }

        ((double[])[sd, mean]).AsSpan(0, next.Length - SdIndex).CopyTo(next.AsSpan(SdIndex));
        return (next, expected.LogLikelihood);
    }

    /// <summary>
    /// The gradient of the marginal log-likelihood. By Fisher's identity it equals that of the expected log-likelihood.
    /// </summary>
    public double[] Gradient(double[] parameters, Patterns patterns, double[] points)
    {
        var (expected, thetas) = Expect(parameters, patterns, points, Workers.One);
        var gradient = new double[parameters.Length];
        foreach (var (item, form, place) in Free)
        {
            var own = new double[form.Size];
            form.Evaluate(parameters[place], thetas, expected.Counts[item], own, null);
            own.CopyTo(gradient.AsSpan(place));
        }

        var sd = PopulationOf(parameters).Sd;
        double[] population =
        [
            points.Zip(expected.People, (z, n) => (z * z - 1) * n).Sum() / sd,
            points.Zip(expected.People, (z, n) => z * n).Sum() / sd,
        ];
        population.AsSpan(0, gradient.Length - SdIndex).CopyTo(gradient.AsSpan(SdIndex));
        return gradient;
    }

    private (Expectation Expected, double[] Thetas) Expect(
        double[] parameters,
        Patterns patterns,
        double[] points,
        Workers workers
    )
    {
        var population = PopulationOf(parameters);
        var thetas = Array.ConvertAll(points, z => population.Mean + population.Sd * z);
        var probabilities = Array.ConvertAll(categoryCounts, count =>
            Enumerable.Range(0, count).Select(_ => new double[points.Length]).ToArray()
        );
        var chances = new double[ItemModel.MaxCategories];
        for (int item = 0, free = 0; item < anchors.Count; free += anchors[item++] is null ? 1 : 0)
        {
            for (var point = 0; point < points.Length; point++)
            {
                if (anchors[item] is { } anchor)
                {
                    anchor.ProbabilitiesAt(thetas[point]).CopyTo(chances, 0);
                }
                else
                {
                    Free[free].Form.Probabilities(parameters.AsSpan(Free[free].Place), thetas[point], chances);
                }

                for (var k = 0; k < categoryCounts[item]; k++)
                {
                    probabilities[item][k][point] = chances[k];
                }
            }
        }

        var density = Array.ConvertAll(points, Prior.StandardNormal.LogDensity).Select(Math.Exp).ToList();
        var total = density.Sum();
        return (
            Expectation.Of(patterns, probabilities, [.. density.Select(height => height / total)], workers),
            thetas
        );
    }
}
