using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Linking;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;
using CatEngine.Files.Answers.Codings;
using CatEngine.Instruments;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class LinkCommand : AnalysisCommand
{
    private readonly Argument<string> file = Common.File("The answers, blank where a scale was not given");
    private readonly Option<string[]> scales = Common.Repeatable(
        "--scale",
        "ID=FIRST:LAST",
        "A scale's item columns, or the one column of its sum."
    );
    private readonly Option<string[]> ranges = Common.Repeatable(
        "--range",
        "ID=LOW-HIGH",
        "The codes that a scale's columns can hold, if the file does not reach both ends."
    );
    private readonly Option<string[]> reverse = Common.Repeatable(
        "--reverse",
        "ID",
        "A scale, or one item, that runs against the others."
    );
    private readonly Option<string> method = Common.Choice(
        "--method",
        "Each scale's sum as one subtest, or item by item.",
        "subtests",
        "items"
    );
    private readonly Option<double> holdout = Common.Number(
        "--holdout",
        "The share of rows on which to measure agreement.",
        0.25,
        0,
        0.9
    );
    private readonly Option<bool> force = new("--force")
    {
        Description = "Link scales even if they do not seem to measure one thing.",
    };
    private readonly Option<ulong> seed = Common.Seed();
    private readonly NamingOptions naming = new(isMetric: true);
    private readonly ReadingOptions reading = new();

    public LinkCommand(Terminal terminal)
        : base(
            terminal,
            "link",
            "Put several scales on one metric, for convert --metric.",
            "link docs/examples/visits.csv --scale oks=oks_after --scale womac=womac_after --reverse womac "
                + "--output metric.json",
            "the metric file"
        ) => Add([file, scales, ranges, reverse, method, holdout, force, seed, .. naming.All, .. reading.Values]);

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var names = naming.Read(parsed, parsed.GetValue(Output));
        var given = (parsed.GetValue(scales) ?? []).Select(text => text.Split('=', 2)).ToList();
        var ids = given.ConvertAll(parts => parts[0]);
        var areWellFormed = given.TrueForAll(parts => parts.Length == 2 && Identifiers.IsValid(parts[0]));
        var areDistinct = ids.Distinct(StringComparer.OrdinalIgnoreCase).Count() == ids.Count;
        if (given.Count < 2 || !areWellFormed || !areDistinct)
        {
            throw new UsageException(
                "Give two or more --scale ID=FIRST:LAST, each with an id of its own in letters, digits and '-'."
            );
        }

        var codes = new AnswerCodes?[ids.Count];
        foreach (var parts in parsed.List(ranges).Select(text => text.Split('=', 2)))
        {
            var index = ids.IndexOf(parts[0]);
            if (index < 0)
            {
                throw new UsageException($"--range: there is no scale {Problem.Quote(parts[0])}.");
            }

            codes[index] = FileCoding.ParseRange(parts[^1]) is { IsReversed: false, Count: > 1, Lowest: >= 0 } range
                ? range
                : throw new UsageException("--range: give ID=LOW-HIGH, such as oks=0-48.");
        }

        var ((read, remarks, warnings), itemsByScale) = Terminal.Read(parsed.GetRequiredValue(file), input =>
            DatasetReader.Read(
                input,
                reading.Read(parsed),
                GroupColumns.None,
                [.. given.Zip(codes, (parts, own) => new ColumnList(parts[1], own, $"--range {parts[0]}=LOW-HIGH"))]
            )
        );
        var linked = ids.Zip(itemsByScale, (id, items) => new LinkedScale(id, items)).ToList();
        var reversedItems = parsed
            .List(reverse)
            .SelectMany(id => linked.Find(scale => scale.Id == id)?.Items.Select(item => read.Items[item].Id) ?? [id]);
        var linker = new Linker(linked, parsed.GetValue(method) == "subtests", names);
        var answers = read.Recode([.. reversedItems], []);
        var result = LinkResult.Of(
            answers,
            linked,
            linker,
            parsed.GetValue(holdout),
            parsed.GetValue(seed),
            parsed.GetValue(force)
        );
        return new Outcome(result.ToJsonResult, result.ToReport(), remarks)
        {
            Warnings =
            [
                .. warnings,
                .. result.Pairs.Select(pair => pair.Warning).OfType<string>(),
                .. linked.Select(scale => Linker.Extrapolation(answers, scale)).OfType<string>(),
            ],
            Product = () => result.Metric.Document.Text,
        };
    }
}
