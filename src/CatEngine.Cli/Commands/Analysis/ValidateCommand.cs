using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Reports;
using CatEngine.Analysis.Validation;
using CatEngine.Cli.Options;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class ValidateCommand : AnalysisCommand
{
    private readonly Argument<string> file = Common.File("A row of scores for each person");
    private readonly Option<string[]> measures = Common.Repeatable(
        "--measure",
        "NAME=BEFORE,AFTER[,LOW,HIGH]",
        "A score's two columns, and its range for floor and ceiling."
    );
    private readonly Option<string[]> others = Common.Repeatable(
        "--with",
        "COLUMN[,LOW,HIGH]",
        "Correlate every measure with this column, whose range may be given."
    );
    private readonly ReadingOptions reading = new();

    public ValidateCommand(Terminal terminal)
        : base(
            terminal,
            "validate",
            "Measure how scores respond to treatment, and agree with others.",
            "validate docs/examples/visits.csv --measure oks=oks_before,oks_after,0,48 --with womac_after"
        )
    {
        measures.Required = true;
        Add([file, measures, others, .. reading.Values]);
    }

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var chosen = Array.ConvertAll(parsed.GetRequiredValue(measures), ReadMeasure);
        var with = Array.ConvertAll(parsed.GetValue(others) ?? [], ReadOther);
        var columns = Terminal.Read(parsed.GetRequiredValue(file), input =>
            ScoreColumns.Read(input, reading.Read(parsed), chosen, with)
        );
        var results = Array.ConvertAll(chosen, measure =>
            Responsiveness.Of(measure, columns.ByName, with.Select(one => one.Name).Distinct())
        );
        return new Outcome(new { measures = results }.ToJsonResult, Responsiveness.ToReport(results), [columns.Remark])
        {
            Warnings = columns.Warnings,
        };
    }

    private static (string Name, (double Low, double High)? Range) ReadOther(string text) =>
        text.Split(',') is [_, .., var from, var to] parts
        && double.TryParse(from, out var low)
        && double.TryParse(to, out var high)
        && low < high
            ? (string.Join(',', parts[..^2]), (low, high))
            : (text, null);

    private static Measure ReadMeasure(string text) =>
        (text.Split('=', 2) is [var name, var rest] ? (name, rest.Split(',')) : default) switch
        {
            ({ Length: > 0 } id, [var before, var after]) => new(id, before, after, null),
            ({ Length: > 0 } id, [var before, var after, var from, var to])
                when double.TryParse(from, out var low) && double.TryParse(to, out var high) && low < high => new(
                id,
                before,
                after,
                (low, high)
            ),
            _ => throw new UsageException(
                $"--measure: {Problem.Quote(text)} is not NAME=BEFORE,AFTER or NAME=BEFORE,AFTER,LOW,HIGH."
            ),
        };
}
