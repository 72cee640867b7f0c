using System.CommandLine;
using System.Text.Json.Nodes;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;
using CatEngine.Files.Importing;
using CatEngine.Instruments;
using CatEngine.Json;
using CatEngine.Scoring;

namespace CatEngine.Cli.Commands;

internal sealed class InstrumentsCommand : Command
{
    public InstrumentsCommand(Terminal terminal)
        : base("instruments", "List, show, check, import, join and create instruments.")
    {
        Add(new ListCommand(terminal));
        Add(new ShowCommand(terminal));
        Add(new ValidateCommand(terminal));
        Add(new ImportCommand(terminal));
        Add(new JoinCommand(terminal));
        Add(new CreateCommand(terminal));
        Add(new WordingCommand(terminal));
        Add(new SchemaCommand(terminal));
    }

    private static string Kind(Instrument instrument) => instrument.IsFixedForm ? "fixed form" : "item bank";

    private sealed class ListCommand : Subcommand
    {
        private readonly Setting folder = Setting.Instruments();
        private readonly Option<string> format = Common.Format("text", "json");

        public ListCommand(Terminal terminal)
            : base(terminal, "list", "List the built-in instruments, and those in a folder.", "instruments list") =>
            Add([folder, format]);

        protected override int Run(ParseResult parsed)
        {
            var all = DefinitionFiles.LoadLibrary(folder.Read(parsed, Terminal)).Instruments;
            Terminal.Output.Write(
                parsed.GetValue(format) == "json"
                    ? JsonLayout.Format(
                        all.ToJson(one => new JsonObject
                        {
                            ["id"] = one.Id,
                            ["title"] = one.Title,
                            ["version"] = one.Version,
                            ["itemCount"] = one.Items.Count,
                            ["fixedForm"] = one.IsFixedForm,
                        })
                    )
                    : TextTable.Format(
                        all.Select(one => (string[])[one.Id, one.Title, $"{one.Items.Count} items", Kind(one)])
                    )
            );
            return ExitCode.Done;
        }
    }

    private sealed class ShowCommand : Subcommand
    {
        private readonly Argument<string> instrument = Common.Instrument();
        private readonly Option<string> format = Common.Format("text", "json");

        public ShowCommand(Terminal terminal)
            : base(terminal, "show", "Show an instrument. As JSON, this is its file.", "instruments show oks") =>
            Add([instrument, format]);

        protected override int Run(ParseResult parsed)
        {
            var shown = DefinitionFiles.LoadInstrument(parsed.GetRequiredValue(instrument));
            Terminal.Output.Write(parsed.GetValue(format) == "json" ? shown.ToJson() : Describe(shown));
            return ExitCode.Done;
        }

        private static string PartsOf(Subscale subscale, Instrument shown) =>
            subscale switch
            {
                ItemSubscale one => $"needs {one.Items.Length - one.MaxMissing} of "
                    + $"{string.Join(' ', one.Items.Select(item => shown.Items[item].Id))}",
                _ => $"the mean of {string.Join(' ', ((SummarySubscale)subscale).Parts.Select(part => part.Id))}",
            };

        private static string Describe(Instrument shown)
        {
            string[][] facts =
            [
                [
                    shown.Id,
                    $"{shown.Title}: "
                        + $"{Kind(shown)}{(shown.Sums.HasTotal ? shown.Direction.Clause() : " with no total")}",
                ],
                ["Version", shown.Version],
                ["About", shown.Header.Description],
                ["Source", shown.Header.Source],
                ["Licence", shown.Header.Licence],
                [
                    "Prior",
                    !shown.HasTheta
                        ? ""
                        : $"mean {shown.Prior.Mean}, SD {shown.Prior.Sd}; "
                            + $"a grid of {shown.Quadrature!.Grid.Count} points",
                ],
                .. shown.Form.Dimensions.Select(
                    (one, at) =>
                        (string[])
                            [
                                "Dimension",
                                $"{one.Id}: {one.Label}{one.Direction.Clause()}; "
                                    + $"{BankReport.Describe(shown.Form.Joint!, at)}",
                            ]
                ),
                ["Wording", string.Join(", ", shown.Wording.Keys)],
                .. shown.Sums.Scales.Select(scale => (string[])["Scale", $"{scale.Id}: {scale.Label}"]),
                .. shown.Sums.Subscales.Select(scale =>
                    (string[])
                        [
                            "Subscale",
                            $"{scale.Id}: {scale.Label}, "
                                + $"{scale.Lowest}-{scale.Highest}{scale.Direction.Clause()}; {PartsOf(scale, shown)}",
                        ]
                ),
                .. shown.Presets.Select(preset =>
                    (string[])
                        [
                            "Preset",
                            $"{preset.Key}{(preset.Key == shown.DefaultPreset ? " (default)" : "")}: "
                                + preset.Value.ToJson(),
                        ]
                ),
            ];
            string[] header =
            [
                "item",
                "label",
                "codes",
                .. shown.IsFixedForm ? [] : (string[])["D × a", "b"],
                "also known as",
            ];
            return TextTable.Format(facts.Where(fact => fact[1].Length > 0))
                + "\n"
                + TextTable.Format(
                    shown
                        .AllItems.Select(item =>
                            (string[])
                                [
                                    item.Id,
                                    item.Label,
                                    $"{item.Codes.First}-{item.Codes.Last}"
                                        + (
                                            shown.Sums.Subscales.Count == 0
                                                ? ""
                                                : $" ({item.Options[0].Label} to {item.Options[^1].Label})"
                                        ),
                                    .. item.Model is { } model
                                        ?
                                        [
                                            BankReport.Slopes(shown, item),
                                            string.Join(' ', model.Thresholds.Select(b => $"{b, 6:F3}")),
                                        ]
                                    : item.IsPretest ? ["pretest", ""]
                                    : (string[])[],
                                    string.Join(", ", item.Aliases),
                                ]
                        )
                        .Prepend(header)
                );
        }
    }

    private sealed class ValidateCommand : Subcommand
    {
        private readonly Argument<string> file = new("FILE") { Description = "An instrument, wording or metric file." };
        private readonly Setting folder = Setting.Instruments();

        public ValidateCommand(Terminal terminal)
            : base(
                terminal,
                "validate",
                "Check a file, and report every problem in it.",
                "instruments validate docs/examples/wording.json"
            ) => Add([file, folder]);

        protected override int Run(ParseResult parsed)
        {
            var path = parsed.GetRequiredValue(file);
            var summary = BuiltInInstruments.Find(path) is { } builtIn
                ? Summary(builtIn)
                : DefinitionFiles.Read(path, text => Summary(Definition.Parse(text), parsed));
            Terminal.Output.WriteLine($"{path} is valid: {summary}");
            return ExitCode.Done;
        }

        private static string Summary(Instrument instrument) =>
            $"{instrument.Id}, {Kind(instrument)} of {instrument.Items.Count} items, version {instrument.Version}";

        private string Summary(Definition definition, ParseResult parsed)
        {
            if (definition is Definition.OfWording(var wording))
            {
                var library = DefinitionFiles.LoadLibrary(folder.Read(parsed, Terminal));
                var worded = library.WithNew(definition).Find(wording.InstrumentId)!;
                Terminal.Error.Write(WordingCommand.Comparison(worded, wording.TranslationsFor(worded)));
                return Summary(worded);
            }

            if (definition is Definition.OfInstrument({ Wording.Count: > 0 } own))
            {
                own.RefuseReversed(own.Wording.Values);
                Terminal.Error.Write(WordingCommand.Comparison(own, own.Wording.Values));
            }

            return definition is Definition.OfMetric(var metric)
                ? $"a metric of {metric.Scales.Count} scales"
                : Summary(((Definition.OfInstrument)definition).Instrument);
        }
    }

    private sealed class SchemaCommand(Terminal terminal)
        : Subcommand(
            terminal,
            "schema",
            "Print the JSON Schema of instrument, wording and metric files.",
            "instruments schema"
        )
    {
        protected override int Run(ParseResult parsed)
        {
            using var schema = typeof(SchemaCommand).Assembly.GetManifestResourceStream("instrument.schema.json")!;
            schema.CopyTo(Terminal.OutputStream);
            return ExitCode.Done;
        }
    }
}
