using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Calibration;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;
using CatEngine.Instruments;
using CatEngine.Irt;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class CalibrateCommand : AnalysisCommand
{
    private readonly ItemSource source = new();
    private readonly Option<string> model = Common.Choice(
        "--model",
        "The model to fit.",
        [.. ModelKind.All.Select(kind => kind.Name)]
    );
    private readonly Option<string> anchors = Common.Text(
        "--anchors",
        "ID|FILE",
        "Hold the items that this instrument has at its values."
    );
    private readonly Option<string[]> free = Common.Repeatable(
        "--free",
        "ITEM",
        "Estimate this item although the anchors have it."
    );
    private readonly Option<int> maxCycles = Common.Number(
        "--max-cycles",
        "Of EM, before giving up.",
        1000,
        1,
        1_000_000
    );
    private readonly Option<bool> noErrors = new("--no-standard-errors")
    {
        Description = "Skip them, which saves time on a large bank.",
    };
    private readonly NamingOptions naming = new();

    public CalibrateCommand(Terminal terminal)
        : base(
            terminal,
            "calibrate",
            "Fit item parameters to a file of answers.",
            "calibrate docs/examples/knee.csv --model grm --columns pain:stairs --output my-knee.json",
            "the instrument file"
        ) => Add([model, anchors, free, maxCycles, noErrors, .. naming.All, .. source.Symbols]);

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var names = naming.Read(parsed, parsed.GetValue(Output));
        var anchorBank = parsed.GetValue(anchors) is { } name ? DefinitionFiles.LoadInstrument(name) : null;
        Refuse(parsed, anchorBank is null ? [free] : [], "is for --anchors");
        var ((answers, remarks, readWarnings), basis) = source.Read(parsed, Terminal);
        var models = Anchors(answers, anchorBank, [.. parsed.List(free).Select(id => answers.IndexOf(id, "--free"))]);
        var warnings = answers.Screen(item => models[item] is not null);

        var kind = ModelKind.All.Single(one => one.Name == parsed.GetValue(model));
        var fit = new Calibrator(answers, kind, models, workers) { MaxCycles = parsed.GetValue(maxCycles) }.Fit(
            !parsed.GetValue(noErrors)
        );
        warnings.AddRange(
            fit.Covariance is null && !parsed.GetValue(noErrors)
                ? ["there are no standard errors: these data do not pin the model down."]
                : []
        );
        if (anchorBank is null && Connectivity.Gap(answers) is { } gap)
        {
            warnings.Add($"nobody answered {gap}. They share a scale only if their samples come from one population.");
        }

        var result = CalibrationResult.Of(answers, fit, workers);
        warnings.AddRange(result.Items.Select(item => item.Warning(answers.ItemCount)).OfType<string>());
        return new Outcome(
            result.ToJsonResult,
            new Report($"Calibration of {answers.ItemCount} items").AddModel(
                answers,
                fit,
                result,
                inSummary: true,
                workers
            ),
            remarks
        )
        {
            Warnings = [.. readWarnings, .. warnings],
            Product = () => CalibratedInstrument.Of(answers, fit, names, basis, anchorBank?.Prior).Document.Text,
        };
    }

    private static ItemModel?[] Anchors(ResponseMatrix answers, Instrument? anchorBank, int[] freed)
    {
        var models = answers
            .Items.Select(item =>
                anchorBank?.Items.FirstOrDefault(own => own.Id.Equals(item.Id, StringComparison.OrdinalIgnoreCase))
                    is { } anchor
                && !freed.Contains(item.Index)
                    ? anchor.Codes == item.Codes && anchor.Scoring.SequenceEqual(item.Scoring)
                        ? anchor.Model
                        : throw new AnalysisException(
                            $"{item.Id} runs {item.Codes.First} to {item.Codes.Last} here, and "
                                + $"{anchor.Codes.First} to {anchor.Codes.Last} in the anchors, or is merged "
                                + "otherwise. If only the file's coding differs, name the anchors as --instrument too, "
                                + $"with --coding {item.Codes.First}-{item.Codes.Last}. Else make them agree with "
                                + $"--reverse or --merge, or pass --free {item.Id}."
                        )
                    : null
            )
            .ToArray();
        return anchorBank is null || models.Any(one => one is not null)
            ? models
            : throw new AnalysisException(
                $"--anchors: no column has the id of an item of {anchorBank.Id} that has a model. Check --columns."
            );
    }
}
