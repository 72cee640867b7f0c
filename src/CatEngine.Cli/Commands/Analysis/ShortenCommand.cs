using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Rasch;
using CatEngine.Analysis.Reports;
using CatEngine.Analysis.Shortening;
using CatEngine.Cli.Options;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class ShortenCommand : AnalysisCommand
{
    private static readonly ShorteningPlan Defaults = new();

    private readonly ItemSource source = new();
    private readonly Option<double> maxMissing = Common.Number(
        "--max-missing",
        "Drop items missing in more than this share.",
        Defaults.MaxMissing,
        0,
        1
    );
    private readonly Option<double> minMean = Common.Number(
        "--min-mean",
        "Drop items whose mean answer, on a scale of 0 to 4, is below this.",
        Defaults.MinMean,
        0,
        4
    );
    private readonly Option<int> bootstrap = Common.Number(
        "--bootstrap",
        "How many samples; 0 for none.",
        Defaults.BootstrapSamples,
        0,
        100_000
    );
    private readonly Option<double> validation = Common.Number(
        "--validation-share",
        "Of the rows, to hold back for testing.",
        Defaults.ValidationShare,
        0,
        0.9
    );
    private readonly Option<int> maxItems = Common.Number(
        "--max-items",
        "Go on removing the worst items down to this many.",
        5000,
        SequentialRemoval.FewestItems,
        5000
    );
    private readonly Option<string[]> pin = Common.Repeatable("--pin", "ITEM", "Keep this item whatever its fit.");
    private readonly Option<ulong> seed = Common.Seed();
    private readonly NamingOptions naming = new();

    public ShortenCommand(Terminal terminal)
        : base(
            terminal,
            "shorten",
            "Make a Rasch short form, by removing one item at a time.",
            "shorten docs/examples/knee.csv --columns pain:stairs --min-mean 0 --bootstrap 100 --output short.json",
            "the instrument file"
        ) =>
        Add([
            maxMissing,
            minMean,
            bootstrap,
            validation,
            maxItems,
            pin,
            seed,
            .. source.GroupSymbols,
            .. naming.All,
            .. source.Symbols,
        ]);

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var names = naming.Read(parsed, parsed.GetValue(Output));
        var ((answers, remarks, readWarnings), basis) = source.Read(parsed, Terminal);
        var plan = new ShorteningPlan
        {
            MaxMissing = parsed.GetValue(maxMissing),
            MinMean = parsed.GetValue(minMean),
            BootstrapSamples = parsed.GetValue(bootstrap),
            ValidationShare = parsed.GetValue(validation),
            MaxItems = parsed.GetValue(maxItems),
            Pinned = [.. parsed.List(pin).Select(id => answers.IndexOf(id, "--pin")).Distinct()],
            Seed = parsed.GetValue(seed),
        };
        var warnings = new List<string>();
        var form =
            plan.Pinned.Count <= plan.MaxItems
                ? ShortForm.Make(answers.Where(answers.HasAnswer), plan, warnings, workers)
                : throw new UsageException("--pin keeps more items than --max-items allows.");
        return new Outcome(form.ToJsonResult, form.ToReport(), remarks)
        {
            Warnings = [.. readWarnings, .. warnings],
            Product = () => RaschInstrument.Of(form.Final, form.Answers.Items, names, basis).Document.Text,
        };
    }
}
