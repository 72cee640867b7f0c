using CatEngine.Analysis.Data;
using CatEngine.Analysis.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Rasch;

/// <summary>
/// The partial credit model by conditional maximum likelihood (Andersen 1972), which assumes nothing about the
/// population. Item locations are centred on 0. Not to be shared between threads.
/// </summary>
internal sealed class ConditionalFit
{
    private const int BandWidth = 120;

    private readonly ResponseMatrix answers;
    private readonly List<ScoreGroup> groups = [];
    private readonly double[][] counts;

    // For each item, the matrix that maps its parameters to its categories' log-weights.
    private readonly double[][][] bases;
    private readonly int[] offsets;
    private readonly double[] parameters;

    /// <param name="start">Thresholds near the solution, if any are known.</param>
    /// <param name="mostParameters">
    /// An item with more thresholds than this has them follow a polynomial with as many terms.
    /// </param>
    /// <param name="ridge">A slight pull toward the start, which keeps an unused category's threshold finite.</param>
    /// <exception cref="AnalysisException">There is no estimate.</exception>
    public ConditionalFit(
        ResponseMatrix answers,
        double[][]? start = null,
        int mostParameters = int.MaxValue,
        double ridge = 0,
        double tolerance = 1e-9
    )
    {
        this.answers = answers;
        counts = Zeros();
        GroupOf = new ScoreGroup?[answers.RowCount];
        GroupPeople();
        foreach (
            var item in answers.Items.Where(item =>
                ridge == 0 ? counts[item.Index].Contains(0) : counts[item.Index].Sum() == 0
            )
        )
        {
            var category = Array.IndexOf(counts[item.Index], 0);
            throw new AnalysisException(
                $"{item.Id}: answer {item.CodeOf(category)} is given only by people with the lowest or highest "
                    + $"possible total, who say nothing about the items. {Screening.MergeAdvice(item, category)}"
            );
        }

        if (ridge == 0)
        {
            Connectivity.Require(answers);
        }

        bases = [.. answers.Items.Select(item => Basis(item.CategoryCount - 1, mostParameters))];
        offsets =
        [
            .. bases.Select((_, item) => bases[..item].Sum(basis => basis[0].Length)),
            bases.Sum(basis => basis[0].Length),
        ];
        double[] first = start is null ? new double[offsets[^1]] : [.. start.SelectMany(steps => steps)];
        SetGroupThetas(new RaschScale(ThresholdsOf(first)));
        (parameters, LogLikelihood) = Ascent.QuasiNewton(Penalised, first, RoughInverse(ridge), tolerance)
            ?? throw new AnalysisException(
                "The fit does not converge. Some items may share no respondents with the rest, or be ordered "
                    + "perfectly against them."
            );

        var thresholds = ThresholdsOf(parameters);
        var centre = thresholds.Average(steps => steps.Average());
        Scale = new RaschScale(Array.ConvertAll(thresholds, steps => Array.ConvertAll(steps, step => step - centre)));

        double Penalised(double[] at, double[] gradient)
        {
            var value = Evaluate(at, gradient);
            for (var i = 0; ridge > 0 && i < at.Length; i++)
            {
                value -= ridge * (at[i] - first[i]) * (at[i] - first[i]) / 2;
                gradient[i] -= ridge * (at[i] - first[i]);
            }

            return value;
        }
    }

    public RaschScale Scale { get; }

    public double LogLikelihood { get; }

    /// <summary>
    /// Each row's group. Null for a row with an extreme total or one answer, which is not fitted.
    /// </summary>
    public ScoreGroup?[] GroupOf { get; }

    /// <summary>For each row in the fit, each answered item's moments given the row's total.</summary>
    public Moments[]?[] ConditionalMoments()
    {
        var weights = WeightsOf(parameters);
        groups.ForEach(group => group.Prepare(weights));
        var known = new Dictionary<(ScoreGroup, int), Moments[]>();
        return [.. GroupOf.Select((group, row) => group is null ? null : MomentsGivenTotal(group, answers.Total(row)))];

        Moments[] MomentsGivenTotal(ScoreGroup group, int total)
        {
            if (!known.TryGetValue((group, total), out var moments))
            {
                var (one, chances) = (new double[group.People.Length], Zeros());
                one[total] = 1;
                group.AddExpected(one, chances);
                known[(group, total)] = moments = Array.ConvertAll(chances, own => Moments.Of(own));
            }

            return moments;
        }
    }

    /// <summary>
    /// The standard errors of each item's location, thresholds and gaps between thresholds, after centring. Valid only
    /// if every threshold is a parameter.
    /// </summary>
    public (double Location, double[] Thresholds, double[] Gaps)[] StandardErrors()
    {
        var information = Curvature.ObservedInformation(
            at =>
            {
                var gradient = new double[at.Length];
                Evaluate(at, gradient);
                return gradient;
            },
            parameters,
            Workers.One
        );

        // Shifting every threshold alike changes nothing, so the information is singular. Adding any constant makes it
        // invertible, and centring removes the constant's effect.
        var centring = Vector<double>.Build.DenseOfEnumerable(
            bases.SelectMany(basis => basis[0].Select(_ => 1.0 / basis[0].Length / bases.Length))
        );
        var toCentred = Matrix<double>.Build.Dense(parameters.Length, parameters.Length, (i, j) =>
            (i == j ? 1 : 0) - centring[j]
        );
        var covariance = (information + information.Diagonal().Average() / parameters.Length).InverseOrNull() is { } raw
            ? toCentred * raw * toCentred.Transpose()
            : null;
        return
        [
            .. bases
                .Select((basis, item) => Enumerable.Range(offsets[item], basis[0].Length).ToList())
                .Select(own =>
                    (
                        covariance.StandardError([.. own.Select(index => (index, 1.0 / own.Count))]),
                        own.Select(index => covariance.StandardError((index, 1))).ToArray(),
                        own.Skip(1).Select(index => covariance.StandardError((index, 1), (index - 1, -1))).ToArray()
                    )
                ),
        ];
    }

    /// <summary>A category's log-weight is minus the sum of the thresholds up to it.</summary>
    private static double[][] Basis(int steps, int mostParameters)
    {
        var size = Math.Min(steps, mostParameters);
        double Term(int step, int term) =>
            size == steps ? (step == term ? 1 : 0) : Math.Cos(term * Math.Acos((2 * step + 1.0) / steps - 1));
        return
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(k =>
                    Enumerable
                        .Range(0, size)
                        .Select(term => -Enumerable.Range(0, k).Sum(step => Term(step, term)))
                        .ToArray()
                ),
        ];
    }

    private double[][] Zeros() => [.. answers.Items.Select(item => new double[item.CategoryCount])];

    private double[][] WeightsOf(double[] at) =>
        [
            .. bases.Select(
                (basis, item) =>
                    Array.ConvertAll(basis, row =>
                        System.Numerics.Tensors.TensorPrimitives.Dot<double>(row, at.AsSpan(offsets[item], row.Length))
                    )
            ),
        ];

    private double[][] ThresholdsOf(double[] at) =>
        Array.ConvertAll(WeightsOf(at), weights =>
            weights.Zip(weights.Skip(1), (below, above) => below - above).ToArray()
        );

    private void GroupPeople()
    {
        var known = new Dictionary<string, (int[] Items, int Highest, ScoreGroup?[] Bands)>();
        var mask = new char[answers.ItemCount];
        for (var row = 0; row < answers.RowCount; row++)
        {
            for (var item = 0; item < mask.Length; item++)
            {
                mask[item] = answers[row][item] < 0 ? '-' : '+';
            }

            if (!known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(mask, out var form))
            {
                int[] items = [.. Enumerable.Range(0, mask.Length).Where(item => mask[item] == '+')];
                var highest = items.Sum(item => answers.CategoryCount(item) - 1);
                known[new string(mask)] = form = (items, highest, new ScoreGroup[highest / BandWidth + 1]);
            }

            var total = answers.Total(row);
            if (total > 0 && total < form.Highest && form.Items.Length > 1)
            {
                (GroupOf[row] = form.Bands[total / BandWidth] ??= new ScoreGroup(form.Items, form.Highest)).People[
                    total
                ]++;
                foreach (var item in form.Items)
                {
                    counts[item][answers[row][item]]++;
                }
            }
        }

        groups.AddRange(known.Values.SelectMany(form => form.Bands).OfType<ScoreGroup>());
    }

    private void SetGroupThetas(RaschScale scale)
    {
        foreach (var group in groups.Where(group => group.People.Length > BandWidth))
        {
            group.Theta = scale
                .Measure(group.Items, group.People.Select((people, total) => people * total).Sum() / group.People.Sum())
                .Logit;
        }
    }

    private double Evaluate(double[] at, double[] gradient)
    {
        var (weights, expected) = (WeightsOf(at), Zeros());
        var value = 0.0;
        foreach (var group in groups)
        {
            value -= group.Prepare(weights);
            group.AddExpected(group.People, expected);
        }

        Array.Clear(gradient);
        for (var item = 0; item < bases.Length; item++)
        {
            for (var k = 0; k < bases[item].Length; k++)
            {
                value += counts[item][k] * weights[item][k];
                for (var term = 0; term < bases[item][k].Length; term++)
                {
                    gradient[offsets[item] + term] += (counts[item][k] - expected[item][k]) * bases[item][k][term];
                }
            }
        }

        return double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>
    /// Approximates the inverse information item by item, as if the totals told nothing about its answers.
    /// </summary>
    private double[][] RoughInverse(double ridge)
    {
        var inverse = Enumerable.Range(0, offsets[^1]).Select(_ => new double[offsets[^1]]).ToArray();
        foreach (var (item, basis) in bases.Index())
        {
            var (terms, people) = (
                Matrix<double>.Build.DenseOfRowArrays(basis),
                Vector<double>.Build.Dense(counts[item]) + 0.5
            );
            var mean = people * terms;
            var information =
                terms.TransposeThisAndMultiply(Matrix<double>.Build.DenseOfDiagonalVector(people) * terms)
                - mean.OuterProduct(mean) / people.Sum();
            var block = (information + ridge * Matrix<double>.Build.DenseIdentity(mean.Count)).Inverse();
            foreach (var (i, j, value) in block.EnumerateIndexed())
            {
                inverse[offsets[item] + i][offsets[item] + j] = value;
            }
        }

        return inverse;
    }
}
