using System.Text.Json.Nodes;
using static CatEngine.Load.SyntheticScale;

namespace CatEngine.Load;

/// <summary>How often each verdict fails on sound scales, and on scales with the fault that it looks for.</summary>
internal static class VerdictsDriver
{
    private static readonly int[] Sizes = [150, 500, 2000];

    private static readonly Fault TwoTraits = new("half the items on a second trait, r = 0.7", scale =>
        scale with
        {
            ThetaFor = (person, item) => item < 5 ? person.Theta : 0.7 * person.Theta + 0.714 * person.Other,
        }
    );

    private static readonly Fault DependentPair = new("two items share a second trait of SD 0.8", scale =>
        scale with
        {
            ThetaFor = (person, item) => person.Theta + (item < 2 ? 0.8 * person.Other : 0),
        }
    );

    private static readonly Fault WeakItem = new(
        "one item has 0.3 of its slope",
        OnFirstItem(person => 0.3 * person.Theta)
    );

    private static readonly Fault Dif = new(
        "one item is 0.7 SD easier for half the people",
        OnFirstItem(person => person.Theta + (person.IsB ? 0.7 : 0))
    );

    private static readonly (string Command, string Question, Fault Fault)[] Questions =
    [
        ("check", "One dimension: Kaiser", TwoTraits),
        ("check", "One dimension: RMSEA", TwoTraits),
        ("check", "One dimension: SRMR", TwoTraits),
        ("check", "One dimension: CFI, TLI", TwoTraits),
        (
            "check",
            "Monotone",
            new("one item turns down above theta 0.5", OnFirstItem(person => Math.Min(person.Theta, 1 - person.Theta)))
        ),
        ("check", "Scalable", WeakItem),
        ("check", "Locally independent", DependentPair),
        ("check", "The same by group", Dif),
        (
            "rasch",
            "Thresholds in order",
            new("two of one item's thresholds are swapped", scale =>
                scale with
                {
                    Thresholds = (item, b) => item == 0 ? [b[0], b[2], b[1], b[3]] : b,
                }
            )
        ),
        ("rasch", "Fit residuals", WeakItem),
        ("rasch", "Chi-square and F", WeakItem),
        ("rasch", "Item-trait interaction", WeakItem),
        ("rasch", "Locally independent", DependentPair),
        ("rasch", "One dimension", TwoTraits),
        ("rasch", "The same by group", Dif),
    ];

    /// <summary>Sound scales: a plain one, then ones with skew, missing answers or group differences.</summary>
    public static SyntheticScale[] Sound(int people, bool isRasch) =>
        [
            new(10, 5, people, isRasch),
            new(12, 5, people, isRasch)
            {
                IsSkewed = true,
                Mean = -0.7,
                Gaps = 0.05,
            },
            new(6, 3, people, isRasch) { GroupDifference = 0.5, ShareOfB = 0.3 },
            new(15, 2, people, isRasch) { GroupDifference = 0.5 },
        ];

    /// <summary>
    /// The share of the samples that were analysed in which the verdict equals <paramref name="passes"/>.
    /// </summary>
    public static double Share(IReadOnlyList<JsonNode> results, string question, bool? passes) =>
        results.Average(result =>
            (bool?)result["verdicts"]!.AsArray().Single(one => (string?)one!["question"] == question)!["passes"]
            == passes
                ? 1
                : 0
        );

    /// <summary>Samples that the command refuses are left out.</summary>
    public static async Task<List<JsonNode>> Sample(string command, SyntheticScale scale, int samples)
    {
        var results = new JsonNode?[samples];
        await Parallel.ForAsync(0, samples, async (sample, _) =>
        {
            var file = scale.Draw(seed: scale.People * 100_000 + scale.Items * 10_007 + sample * 7919);
            if ((await InProcess.Analyse(command, file, "--group", "group")).Result is { } result)
            {
                results[sample] = new JsonObject { ["verdicts"] = result["verdicts"]!.DeepClone() };
            }
        });
        return [.. results.OfType<JsonNode>()];
    }

    /// <summary>Writes the tables of docs/checks.md.</summary>
    public static async Task RunAsync(int samples, TextWriter output)
    {
        foreach (var questions in Questions.GroupBy(one => one.Command))
        {
            var (command, isRasch) = (questions.Key, questions.Key == "rasch");
            var sound = new List<List<JsonNode>[]>();
            var faulty = new Dictionary<(Fault, int), List<JsonNode>>();
            foreach (var size in Sizes)
            {
                var designs = new List<List<JsonNode>>();
                foreach (var scale in Sound(size, isRasch))
                {
                    designs.Add(await Sample(command, scale, samples));
                }

                sound.Add([.. designs]);
                foreach (var fault in questions.Select(one => one.Fault).Distinct())
                {
                    faulty[(fault, size)] = await Sample(command, fault.Plant(Sound(size, isRasch)[0]), samples);
                }
            }

            var analysed = sound
                .SelectMany(designs => designs)
                .Concat(faulty.Values)
                .Select(results => results.Count)
                .ToList();
            output.WriteLine(
                $"\n{command}: {analysed.Sum()} of {analysed.Count * samples} samples analysed; "
                    + $"the fewest of one kind {analysed.Min()}\n"
            );
            output.WriteLine(
                "| Verdict | False alarms | Worst design | Not judged | Power | Against |\n|---|---|---|---|---|---|"
            );
            foreach (var (_, question, fault) in questions)
            {
                string[] cells =
                [
                    question,
                    Percents(sound.Select(designs => designs.Average(results => Share(results, question, false)))),
                    Percents(sound.Select(designs => designs.Max(results => Share(results, question, false)))),
                    Percents(sound.Select(designs => designs.Average(results => Share(results, question, null)))),
                    Percents(Sizes.Select(size => Share(faulty[(fault, size)], question, false))),
                    fault.Name,
                ];
                output.WriteLine($"| {string.Join(" | ", cells)} |");
            }
        }

        static string Percents(IEnumerable<double> shares) =>
            string.Join(", ", shares.Select(share => (100 * share).ToString(share < 0.1 ? "0.#" : "0", null)));
    }

    private static Func<SyntheticScale, SyntheticScale> OnFirstItem(Func<Person, double> theta) =>
        scale => scale with { ThetaFor = (person, item) => item == 0 ? theta(person) : person.Theta };

    private sealed record Fault(string Name, Func<SyntheticScale, SyntheticScale> Plant);
}
