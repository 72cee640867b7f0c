using System.Globalization;
using System.Text.Json.Nodes;

namespace CatEngine.Load;

/// <summary>Awkward data sets, analysed by check and rasch and by R's lavaan, rms and psychotools.</summary>
internal sealed class StatisticsDriver(ScratchFolder folder)
{
    // The largest difference that counts as agreement. For a chi-square the difference is relative.
    private static readonly Dictionary<string, double> Tolerances = new()
    {
        ["polychoric"] = 0.002,
        ["chi-square"] = 0.01,
        ["scaled-chi-square"] = 0.01,
        ["index"] = 0.002,
        ["scaled-index"] = 0.002,
        ["dif-log-p"] = 0.02,
        ["threshold"] = 0.01,
        ["log-likelihood"] = 0.01,
    };

    private readonly Dictionary<(int Set, string Figure), double[]> ours = [];
    private readonly List<string> notes = [];

    public static SyntheticScale Design(int set)
    {
        var random = new Random(set * 7919 + 13);
        var (isFaulty, share) = (random.Next(3) == 0, random.NextDouble());
        return new(
            random.Next(4, 13),
            2 + set % 6,
            (int)(100 * Math.Pow(30, random.NextDouble())),
            IsRasch: random.Next(3) == 0
        )
        {
            Mean = ((double[])[0, -1.5, 1.5, -0.7])[random.Next(4)],
            IsSkewed = random.Next(2) == 0,
            Gaps = ((double[])[0, 0, 0.002, 0.05, 0.2])[random.Next(5)],
            GroupDifference = random.NextDouble() / 2,
            ThetaFor = (person, item) =>
                person.Theta
                + (
                    !isFaulty ? 0
                    : item == 0 && person.IsB ? share
                    : item is 1 or 2 ? share * person.Other
                    : 0
                ),
        };
    }

    public async Task<(string Summary, List<string> Disagreements)> RunAsync(int dataSets)
    {
        for (var set = 1; set <= dataSets; set++)
        {
            var file = Design(set).Draw(set);
            folder.Write($"{set}.csv", file);
            await Check(set, file);
            await Rasch(set, file);
        }

        var rscript = Programs.Find("Rscript") ?? throw new FileNotFoundException("R is not installed.");
        var lines = Programs
            .Run(new(rscript, [Path.Combine(AppContext.BaseDirectory, "statistics.R"), folder.Root, $"{dataSets}"]))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .ToLookup(words => words[1] == "note");
        notes.AddRange(lines[true].Select(words => $"set {words[0]}, R: {string.Join(' ', words[2..])}"));
        var differences = lines[false]
            .Select(words => (Set: int.Parse(words[0], null), Figure: words[1], Size: Difference(words)))
            .ToList();
        var disagreements = differences
            .Where(one => !(one.Size <= Tolerances[one.Figure]))
            .Select(one => $"set {one.Set}, {one.Figure}: differs by {one.Size:G3}; {Describe(Design(one.Set))}")
            .ToList();
        var figures = differences.GroupBy(
            one => one.Figure,
            (figure, all) =>
                $"{figure}: {all.Count()} data sets, largest difference {all.Max(one => one.Size):G2}, "
                + $"tolerance {Tolerances[figure]}"
        );
        return (
            string.Join('\n', [.. figures, .. notes, $"{disagreements.Count} disagreements", .. disagreements]),
            disagreements
        );

        static string Describe(SyntheticScale scale) =>
            $"{scale.Items} items of {scale.Categories} answers, {scale.People} people, "
            + $"mean {scale.Mean}, gaps {scale.Gaps}";
    }

    private static double[] Numbers(JsonNode? parent, params string[] names) =>
        [.. names.Select(name => (double?)parent![name] ?? double.NaN)];

    private static IEnumerable<double> Numbers(JsonNode? array) =>
        array!.AsArray().Select(value => (double?)value ?? double.NaN);

    private double Difference(string[] words)
    {
        var own = ours[(int.Parse(words[0], null), words[1])];
        var theirs = words[2..]
            .Select(word => word == "NA" ? double.NaN : double.Parse(word, CultureInfo.InvariantCulture))
            .ToList();
        var isRelative = words[1].EndsWith("square", StringComparison.Ordinal);
        var differences = own.Zip(theirs)
            .Where(pair => !double.IsNaN(pair.Second))
            .Select(pair => Math.Abs(pair.First - pair.Second) / (isRelative ? Math.Max(1, pair.Second) : 1))
            .ToList();
        return own.Length != theirs.Count || differences.Exists(double.IsNaN)
            ? double.PositiveInfinity
            : differences.DefaultIfEmpty().Max();
    }

    private async Task Check(int set, string file)
    {
        var (result, message) = await InProcess.Analyse("check", file, "--group", "group");
        if (result is null)
        {
            notes.Add($"set {set}, check refuses: {message}");
            return;
        }

        var (cfa, scaled) = (result["cfa"], result["cfa"]!["scaled"]);
        ours[(set, "polychoric")] = [.. result["polychoric"]!.AsArray().SelectMany((row, i) => Numbers(row).Take(i))];
        ours[(set, "chi-square")] = Numbers(cfa, "chiSquare");
        ours[(set, "scaled-chi-square")] = Numbers(scaled, "chiSquare");
        ours[(set, "index")] = Numbers(cfa, "rmsea", "cfi", "tli", "srmr");
        ours[(set, "scaled-index")] = Numbers(scaled, "rmsea", "cfi", "tli");
        ours[(set, "dif-log-p")] = [.. result["dif"]!.AsArray().Select(item => Math.Log(Numbers(item, "p")[0]))];
        folder.Write($"{set}-rows.txt", $"{result["rowsUsed"]}\n");
        if (result["model"] is not { } model)
        {
            notes.Add($"set {set}, check has no graded model, and so no DIF");
            return;
        }

        // R works the EAPs out from these for itself.
        folder.Write(
            $"{set}-model.txt",
            string.Concat(
                model["items"]!
                    .AsArray()
                    .Select(item =>
                        string.Join(
                            ' ',
                            Numbers(item!["b"])
                                .Prepend((double)item["a"]!)
                                .Select(value => value.ToString(CultureInfo.InvariantCulture))
                        ) + "\n"
                    )
            )
        );
    }

    private async Task Rasch(int set, string file)
    {
        var (result, message) = await InProcess.Analyse("rasch", file, "--exclude", "group");
        if (result is null)
        {
            notes.Add($"set {set}, rasch refuses: {message}");
            return;
        }

        ours[(set, "threshold")] = [.. result["items"]!.AsArray().SelectMany(item => Numbers(item!["b"]))];
        ours[(set, "log-likelihood")] = Numbers(result, "logLikelihood");
        folder.Write($"{set}-rasch.txt", "");
    }
}
