using System.Text.Json;
using System.Text.Json.Nodes;
using CatEngine.Instruments;
using CatEngine.Irt;

namespace CatEngine.Tests.Fixtures;

/// <summary>An item by the textbook's formulas, which share no code with the engine's.</summary>
internal sealed record TextbookItem(string Id, string Type, double A, double[] B, double Lower = 0, double Upper = 1)
{
    public int Categories => B.Length + 1;

    public static List<TextbookItem> Published(string instrument) =>
        [
            .. Expected
                .Table($"published/{instrument}.csv")
                .Select(row => new TextbookItem(
                    row["item"],
                    "grm",
                    row.Number("a"),
                    row.Numbers("b1", "b2", "b3", "b4")
                )),
        ];

    public static List<TextbookItem> Mixed() =>
        [
            .. Expected
                .Table("reference/mixed-bank.csv")
                .Select(row => new TextbookItem(
                    row["item"],
                    row["model"],
                    row.Number("a"),
                    row.Numbers("b1", "b2", "b3"),
                    row.Numbers("c").SingleOrDefault(0),
                    row.Numbers("d").SingleOrDefault(1)
                )),
        ];

    public static List<TextbookItem> RandomBank(Random random, int count, params string[] types) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                {
                    var type = random.GetItems(
                        types.Length > 0 ? types : ["grm", "pcm", "gpcm", "1pl", "2pl", "3pl", "4pl"],
                        1
                    )[0];
                    var b = Enumerable
                        .Range(0, type.EndsWith("pl", StringComparison.Ordinal) ? 1 : random.Next(1, 6))
                        .Select(_ => random.NextDouble() * 5 - 2.5);
                    return new TextbookItem(
                        $"i{index}",
                        type,
                        type is "pcm" or "1pl" ? 1 : 0.5 + random.NextDouble() * 2.5,
                        [.. type == "grm" ? b.Order() : b],
                        type is "3pl" or "4pl" ? random.NextDouble() * 0.3 : 0,
                        type is "4pl" ? 1 - random.NextDouble() * 0.1 : 1
                    );
                }),
        ];

    public static JsonObject Document(IEnumerable<TextbookItem> items, Prior? prior = null, string id = "bank") =>
        new()
        {
            ["formatVersion"] = 1,
            ["id"] = id,
            ["parameters"] = new JsonObject { ["form"] = "thresholds", ["scaling"] = 1 },
            ["prior"] = new JsonObject { ["mean"] = prior?.Mean ?? 0, ["sd"] = prior?.Sd ?? 1 },
            ["items"] = JsonSerializer.SerializeToNode(
                items.Select(item => new
                {
                    id = item.Id,
                    codes = Enumerable.Range(0, item.Categories),
                    model = new
                    {
                        type = item.Type,
                        a = item.A,
                        b = item.B,
                        lower = item.Type is "3pl" or "4pl" ? item.Lower : (double?)null,
                        upper = item.Type is "4pl" ? item.Upper : (double?)null,
                    },
                })
            ),
        };

    public static Instrument Bank(IEnumerable<TextbookItem> items, Prior? prior = null) =>
        Instrument.Parse(Document(items, prior).ToJsonString());

    /// <summary>The posterior by brute force: weights that sum to 1, at 6,001 points over ±30 or wider.</summary>
    public static (double Theta, double Weight)[] Posterior(
        IEnumerable<(TextbookItem Item, int Category)> answers,
        Prior prior
    )
    {
        var counts = answers.CountBy(answer => answer).ToList();
        var points = Enumerable.Range(-3000, 6001).Select(point => point / 100.0 * Math.Max(1, prior.Sd / 3)).ToArray();
        var logs = points
            .Select(theta =>
                -Math.Pow((theta - prior.Mean) / prior.Sd, 2) / 2
                + counts.Sum(answer => answer.Value * Math.Log(answer.Key.Item.Probability(answer.Key.Category, theta)))
            )
            .ToArray();
        var peak = logs.Max();
        var total = logs.Sum(log => Math.Exp(log - peak));
        return [.. points.Zip(logs, (theta, log) => (theta, Math.Exp(log - peak) / total))];
    }

    public static (double Mean, double Sd) Eap(IEnumerable<(TextbookItem Item, int Category)> answers, Prior prior)
    {
        var posterior = Posterior(answers, prior);
        var mean = posterior.Sum(point => point.Theta * point.Weight);
        return (mean, Math.Sqrt(posterior.Sum(point => Math.Pow(point.Theta - mean, 2) * point.Weight)));
    }

    public double Probability(int category, double theta)
    {
        if (Type == "grm")
        {
            // Computed from whichever tail keeps the two terms away from 1.
            return category < B.Length && theta > B[category]
                ? Logistic(B[category] - theta) - (category > 0 ? Logistic(B[category - 1] - theta) : 0)
                : (category > 0 ? Logistic(theta - B[category - 1]) : 1)
                    - (category < B.Length ? Logistic(theta - B[category]) : 0);
        }

        if (Type is "pcm" or "gpcm")
        {
            double exponent = 0,
                total = 1,
                own = 1;
            for (var k = 1; k <= B.Length; k++)
            {
                exponent += A * (theta - B[k - 1]);
                total += Math.Exp(exponent);
                own = k == category ? Math.Exp(exponent) : own;
            }

            return own / total;
        }

        return category == 1
            ? Lower + (Upper - Lower) * Logistic(theta - B[0])
            : 1 - Upper + (Upper - Lower) * Logistic(B[0] - theta);
    }

    public double Derivative(int category, double theta) =>
        (Probability(category, theta + 1e-5) - Probability(category, theta - 1e-5)) / 2e-5;

    public double Information(double theta) =>
        Enumerable.Range(0, Categories).Sum(k => Math.Pow(Derivative(k, theta), 2) / Probability(k, theta));

    public int Draw(double theta, Random random)
    {
        var category = 0;
        var left = random.NextDouble();
        while (category < B.Length && (left -= Probability(category, theta)) > 0)
        {
            category++;
        }

        return category;
    }

    private double Logistic(double distance) => 1 / (1 + Math.Exp(-A * distance));
}
