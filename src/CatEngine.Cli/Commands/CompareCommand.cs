using System.CommandLine;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Scoring;

namespace CatEngine.Cli.Commands;

internal sealed class CompareCommand : Subcommand
{
    private readonly Argument<string> instrument = Common.Instrument();
    private readonly Option<string> before = new("--before")
    {
        HelpName = "THETA,SEM",
        Required = true,
        Description = "The earlier score.",
    };
    private readonly Option<string> after = new("--after")
    {
        HelpName = "THETA,SEM",
        Required = true,
        Description = "The later score.",
    };
    private readonly Option<double> important = Common.Number(
        "--important-change",
        "The smallest change that matters, in theta.",
        0.0,
        0,
        30
    );
    private readonly Option<string> format = Common.Format("text", "json");

    public CompareCommand(Terminal terminal)
        : base(
            terminal,
            "compare",
            "Give the change between two scores, and how sure it is.",
            "compare oks --before -0.4,0.31 --after 1.1,0.33 --important-change 1"
        ) => Add([instrument, before, after, important, format]);

    protected override int Run(ParseResult parsed)
    {
        var chosen = DefinitionFiles.LoadInstrument(parsed.GetRequiredValue(instrument));
        var size = parsed.GetValue(important);
        var change = ScoreChange.ProblemWith(chosen, size) is { } problem
            ? throw new UsageException(problem.Message)
            : UsageException.From(() => ScoreChange.Between(ScoreOf(parsed, before), ScoreOf(parsed, after)));
        var json = change.ToJsonResult();
        json["probabilityOfRise"] = change.ProbabilityOfRise(size);
        json["probabilityOfFall"] = change.ProbabilityOfFall(size);
        json["direction"] = JsonField.NameOf(chosen.Direction);
        var interval = $"{change.CiLow.Fixed()} to {change.CiHigh.Fixed()}";
        Terminal.Output.Write(
            parsed.GetValue(format) == "json"
                ? JsonLayout.Format(json)
                : $"""
                Change in theta{chosen.Direction.Clause()}: {change.Difference.Fixed()} (95% interval {interval})
                Probability of a rise of more than {size}: {change.ProbabilityOfRise(size).Fixed()}
                Probability of a fall of more than {size}: {change.ProbabilityOfFall(size).Fixed()}

                """
        );
        return ExitCode.Done;
    }

    private static (double, double) ScoreOf(ParseResult parsed, Option<string> option) =>
        parsed.GetRequiredValue(option).Split(',') is [var first, var second]
        && double.TryParse(first, out var theta)
        && double.TryParse(second, out var sem)
            ? (theta, sem)
            : throw new UsageException($"{option.Name}: give theta and its SEM, such as -0.4,0.31.");
}
