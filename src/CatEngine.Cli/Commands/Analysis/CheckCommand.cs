using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Checks;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class CheckCommand : AnalysisCommand
{
    private readonly ItemSource source = new();

    public CheckCommand(Terminal terminal)
        : base(
            terminal,
            "check",
            "Test the assumptions behind the graded response model.",
            "check docs/examples/knee.csv --instrument oks --group sex --report check.html"
        ) => Add([.. source.GroupSymbols, .. source.Symbols]);

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var ((answers, remarks, readWarnings), _) = source.Read(parsed, Terminal);
        var warnings = answers.Screen();
        var fit = new Calibrator(answers, ModelKind.Graded, new Irt.ItemModel?[answers.ItemCount], workers).Fit(
            withStandardErrors: true
        );
        var result = CheckResult.Of(answers, fit, warnings, workers);
        return new Outcome(result.ToJsonResult, CheckReport.Of(answers, fit, result, workers), remarks)
        {
            Warnings = [.. readWarnings, .. warnings],
        };
    }
}
