using System.CommandLine;
using System.Text.Json.Nodes;
using CatEngine.Cli.Options;
using CatEngine.Conversion;
using CatEngine.Files.Reading;
using CatEngine.Files.Scoring;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;

namespace CatEngine.Cli.Commands;

internal sealed class ConvertCommand : Subcommand
{
    private readonly Argument<string> subject = new("SCORE|FILE")
    {
        Description = "One score, or a file with a column of them.",
    };
    private readonly Option<string> from = new("--from")
    {
        HelpName = "SCALE",
        Required = true,
        Description = "haq, sf36-pf, koos-pf, oks, womac-pf or nhp-pm.",
    };
    private readonly Option<string> to = new("--to")
    {
        HelpName = "SCALE",
        Required = true,
        Description = "The scale wanted.",
    };
    private readonly Option<string> coding = Common.Choice(
        "--coding",
        "As each scale is usually reported, or as the table's raw scores.",
        "usual",
        "table"
    );
    private readonly Option<string> column = Common.Text(
        "--column",
        "COLUMN",
        "The file's column. By default, the one named for its scale."
    );
    private readonly Option<string> metric = Common.Text(
        "--metric",
        "FILE",
        "A metric from the link command, instead of the knee's."
    );
    private readonly Option<string> output = Common.Output();
    private readonly Option<string> format = Common.Format("text", "csv", "json", "jsonl");
    private readonly ReadingOptions reading = new();

    public ConvertCommand(Terminal terminal)
        : base(
            terminal,
            "convert",
            "Convert scores between scales that share a metric.",
            "convert --from oks --to womac-pf 22"
        ) => Add([subject, from, to, coding, column, metric, output, format, .. reading.Values]);

    protected override int Run(ParseResult parsed)
    {
        var chosen = parsed.GetValue(metric) is { } path
            ? DefinitionFiles.Read(path, CommonMetric.Parse)
            : CommonMetric.Knee;
        var converter = UsageException.From(() =>
            chosen.Converter(
                parsed.GetRequiredValue(from),
                parsed.GetRequiredValue(to),
                Enum.Parse<ScoreCoding>(parsed.GetRequiredValue(coding), ignoreCase: true)
            )
        );
        var text = parsed.GetRequiredValue(subject);
        if (!text.AsSpan().TryNumber(out var score))
        {
            return Terminal.AddColumns(text, parsed.GetValue(output), (input, converted, progress) =>
                FileConverter.Convert(
                    input,
                    converter,
                    parsed.GetValue(column),
                    reading.Read(parsed),
                    converted,
                    parsed.TableFormat(format),
                    progress
                )
            );
        }

        Refuse(parsed, [column, .. reading.Values], "is for a file, not one score");
        var result = converter.Convert(score);
        using var file = new OutputFile(Terminal, parsed.GetValue(output), parsed.GetValue(metric));
        file.Commit(
            parsed.GetValue(format) switch
            {
                "text" => $"{Math.Round(result.Score, 3)} ({converter.Describe(converter.To)})\n"
                    + $"from {score} ({converter.Describe(converter.From)}), which is {result.ReferenceMetric} on "
                    + "the common metric "
                    + $"(logit {result.Logit}{chosen.Direction.Clause()})\n{(converter.Remark(result) is { } remark ? $"{remark}\n" : "")}",
                "csv" =>
                    $"score,reference_metric,logit,clamped\n{result.Score},{result.ReferenceMetric},{result.Logit},{(result.Clamped ? "true" : "false")}\n",
                _ => new JsonObject
                {
                    ["score"] = result.Score,
                    ["referenceMetric"] = result.ReferenceMetric,
                    ["logit"] = result.Logit,
                    ["clamped"] = result.Clamped,
                    ["direction"] = JsonField.NameOf(converter.ToDirection),
                    ["note"] = converter.Remark(result),
                    ["metricVersion"] = chosen.Document.Version,
                }.ToJsonString() + "\n",
            }
        );
        return ExitCode.Done;
    }
}
