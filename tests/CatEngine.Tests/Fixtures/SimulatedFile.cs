using System.Text;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;

namespace CatEngine.Tests.Fixtures;

/// <summary>Files of answers drawn from the textbook's models, with whatever fault a test plants in them.</summary>
internal static class SimulatedFile
{
    /// <summary>The column "group" is A for even rows and B for odd ones. Null is a missing answer.</summary>
    public static string Of(
        IReadOnlyList<TextbookItem> items,
        int people,
        int seed,
        Func<Person, TextbookItem, int?>? answer = null
    )
    {
        var random = new Random(seed);
        var text = new StringBuilder($"group,{string.Join(',', items.Select(item => item.Id))}\n");
        for (var row = 0; row < people; row++)
        {
            var person = new Person(row % 2 == 1, Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1), random);
            text.Append(person.IsB ? "B," : "A,")
                .AppendJoin(',', items.Select(item => answer is null ? person.Answer(item) : answer(person, item)))
                .Append('\n');
        }

        return text.ToString();
    }

    public static List<TextbookItem> Items(string type, int count, double slope = 1, string prefix = "i") =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(n => new TextbookItem(
                    $"{prefix}{n}",
                    type,
                    slope,
                    [.. ((double[])[-1.2, -0.4, 0.4, 1.2]).Select(b => b + (n % 5 - 2) * 0.25)]
                )),
        ];

    /// <summary>Runs an analysis on the text, for its JSON.</summary>
    public static async Task<JsonNode> Analyse(this string file, string command, params string[] options) =>
        (await CommandRun.WithInput(file, [command, "-", "--format", "json", .. options])).Exits(0).Json;

    public static double Number(this JsonNode? node, params object[] path) =>
        (double)path.Aggregate(node, (at, step) => step is int index ? at![index] : at![(string)step])!;

    public static double[] Numbers(this JsonNode? node) => [.. node!.AsArray().Select(value => (double)value!)];

    public static JsonNode ItemNamed(this JsonNode result, string id) =>
        result["items"]!.AsArray().Single(item => (string?)item!["id"] == id)!;

    public static string[] FailedVerdicts(this JsonNode result) =>
        [
            .. result["verdicts"]!
                .AsArray()
                .Where(verdict => (bool?)verdict!["passes"] == false)
                .Select(verdict => (string)verdict!["question"]!),
        ];

    /// <param name="Other">A second trait, independent of theta.</param>
    public sealed record Person(bool IsB, double Theta, double Other, Random Random)
    {
        public int Answer(TextbookItem item, double? theta = null) => item.Draw(theta ?? Theta, Random);
    }
}
