using System.Text;
using MathNet.Numerics.Distributions;

namespace CatEngine.Load;

/// <summary>
/// A made-up questionnaire and people's answers to it, drawn by the textbook's formulas and not by the engine's.
/// </summary>
/// <param name="IsRasch">The partial credit model with equal slopes. Otherwise the graded model.</param>
internal sealed record SyntheticScale(int Items, int Categories, int People, bool IsRasch)
{
    /// <summary>The mean of theta. A mean far from 0 gives a floor or ceiling effect.</summary>
    public double Mean { get; init; }

    public bool IsSkewed { get; init; }

    /// <summary>The share of answers that are left out, at random.</summary>
    public double Gaps { get; init; }

    /// <summary>The share of people in group B.</summary>
    public double ShareOfB { get; init; } = 0.5;

    /// <summary>How much higher theta is in group B. This is a true difference, not DIF.</summary>
    public double GroupDifference { get; init; }

    /// <summary>The theta at which a person answers an item, where a fault is planted.</summary>
    public Func<Person, int, double> ThetaFor { get; init; } = (person, _) => person.Theta;

    /// <summary>Changes an item's thresholds, where a fault is planted.</summary>
    public Func<int, double[], double[]> Thresholds { get; init; } = (_, thresholds) => thresholds;

    /// <summary>
    /// A CSV file with the columns i1, i2 ... and group. Answers are renumbered so that no code is unused.
    /// </summary>
    public string Draw(int seed)
    {
        var random = new Random(seed);
        var models = Enumerable.Range(0, Items).Select(item => DrawItem(item, random)).ToList();
        var people = Enumerable.Range(0, People).Select(_ => DrawPerson(random)).ToList();
        var columns = models
            .Select(
                (model, item) =>
                {
                    var answers = people.ConvertAll(person =>
                        random.NextDouble() < Gaps ? -1 : Answer(model, ThetaFor(person, item), random)
                    );
                    var used = answers.Where(answer => answer >= 0).Distinct().Order().ToList();
                    return answers.ConvertAll(answer => answer < 0 ? "" : $"{used.IndexOf(answer)}");
                }
            )
            .ToList();
        var text = new StringBuilder()
            .AppendJoin(',', Enumerable.Range(1, Items).Select(item => $"i{item}"))
            .Append(",group\n");
        foreach (var (row, person) in people.Index())
        {
            text.AppendJoin(',', columns.Select(column => column[row])).Append(person.IsB ? ",B\n" : ",A\n");
        }

        return text.ToString();
    }

    private (double Slope, double[] Thresholds) DrawItem(int item, Random random)
    {
        var location = 1.6 * (random.NextDouble() - 0.5);
        double[] thresholds = [.. Enumerable.Range(1, Categories - 1).Select(k => location + 4.0 * k / Categories - 2)];
        return (IsRasch ? 1.3 : 1.2 + 1.2 * random.NextDouble(), Thresholds(item, thresholds));
    }

    private Person DrawPerson(Random random)
    {
        var isB = random.NextDouble() < ShareOfB;
        var theta = IsSkewed ? (Gamma.Sample(random, 4, 1) - 4) / 2 : Normal.Sample(random, 0, 1);
        return new(isB, Mean + theta + (isB ? GroupDifference : 0), Normal.Sample(random, 0, 1));
    }

    private int Answer((double Slope, double[] Thresholds) model, double theta, Random random)
    {
        var (slope, thresholds) = model;
        if (!IsRasch)
        {
            var uniform = random.NextDouble();
            return thresholds.Count(threshold => uniform < 1 / (1 + Math.Exp(-slope * (theta - threshold))));
        }

        return Categorical.Sample(
            random,
            [
                .. Enumerable
                    .Range(0, Categories)
                    .Select(k => Math.Exp(slope * thresholds[..k].Sum(step => theta - step))),
            ]
        );
    }

    /// <param name="Other">A second trait, independent of theta.</param>
    public sealed record Person(bool IsB, double Theta, double Other);
}
