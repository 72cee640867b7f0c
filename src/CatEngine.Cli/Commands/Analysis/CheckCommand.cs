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
        var ((read, remarks, readWarnings), _) = source.Read(parsed, Terminal);
        List<string> warnings = [.. readWarnings];
        var answers = read.WithoutUnusedAnswers(warnings);
        warnings.AddRange(answers.Screen());
        Connectivity.RequireOverlap(answers);
        var fit = FitOrWarn(answers, warnings, workers);
        var result = CheckResult.Of(answers, fit, warnings, workers);
        return new Outcome(result.ToJsonResult, CheckReport.Of(answers, fit, result, workers), remarks)
        {
            Warnings = warnings,
        };
    }

    /// <summary>Warns and returns null if the fit fails, because such data need the other checks most.</summary>
    private static MarginalFit? FitOrWarn(ResponseMatrix answers, List<string> warnings, Workers workers)
    {
        try
        {
            return new Calibrator(answers, ModelKind.Graded, new Irt.ItemModel?[answers.ItemCount], workers).Fit(
                withStandardErrors: true
            );
        }
        catch (AnalysisException error)
        {
            warnings.Add($"the graded model could not be fitted, so Q3 and DIF were not tested. {error.Message}");
            return null;
        }
    }
}
