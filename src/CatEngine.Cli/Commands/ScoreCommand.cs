using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Files.Scoring;
using CatEngine.Scoring;

namespace CatEngine.Cli.Commands;

internal sealed class ScoreCommand : Subcommand
{
    private readonly Argument<string> instrument = Common.Instrument();
    private readonly Argument<string> file = Common.File("The answers, or their sums");
    private readonly Option<string> output = Common.Output();
    private readonly Option<string> format = Common.Format("csv", "json", "jsonl");
    private readonly Option<string[]> exclude = Common.Exclude();
    private readonly Option<string> sumColumn = Common.Text(
        "--sum-column",
        "COLUMN",
        "Score this column of raw sums instead of the items."
    );
    private readonly Option<int> draws = Common.Number(
        "--plausible-values",
        "Add this many draws from each posterior.",
        0,
        0,
        PlausibleValues.MaxCount
    );
    private readonly Option<string[]> also = Common.Repeatable(
        "--also",
        "map|wle",
        "Add an estimate by this method beside the EAP."
    );
    private readonly Option<ulong> seed = Common.Seed();
    private readonly ReadingOptions reading = new();

    public ScoreCommand(Terminal terminal)
        : base(
            terminal,
            "score",
            "Add scores to a file of answers.",
            "score oks docs/examples/knee.csv --output scored.csv"
        ) => Add([instrument, file, output, format, exclude, sumColumn, draws, seed, also, .. reading.Answers]);

    protected override int Run(ParseResult parsed)
    {
        var chosen = DefinitionFiles.LoadInstrument(parsed.GetRequiredValue(instrument));
        var options = new ScoringOptions
        {
            Answers = reading.Read(parsed) with { Exclude = parsed.List(exclude) },
            SumColumn = parsed.GetValue(sumColumn),
            PlausibleValues = parsed.GetValue(draws),
            Seed = parsed.GetValue(seed),
            FinalEstimates = Array.ConvertAll(parsed.List(also), name =>
                Enum.TryParse<EstimationMethod>(name, ignoreCase: true, out var method) ? method : default
            ),
            Format = parsed.TableFormat(format),
        };
        return Terminal.AddColumns(parsed.GetRequiredValue(file), parsed.GetValue(output), (input, scored, progress) =>
            FileScorer.Score(input, chosen, options, scored, progress)
        );
    }
}
