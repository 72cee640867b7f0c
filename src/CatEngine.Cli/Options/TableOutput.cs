using System.CommandLine;
using CatEngine.Files.Writing;

namespace CatEngine.Cli.Options;

/// <summary>The options of a command whose result is a table: where it goes, and in which form.</summary>
/// <param name="formats">The first is the default. A workbook is chosen by the output's name.</param>
internal sealed class TableOutput(params string[] formats)
{
    private readonly Option<string> output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the result, instead of standard output. A name in .xlsx gives a workbook.",
    };
    private readonly Option<string> format = Common.Format(formats);

    public Option[] All => [output, format];

    /// <summary>Returns null if the format is not a table format, such as text.</summary>
    /// <param name="followsName">
    /// Whether, without --format, a name such as scores.jsonl chooses. Released commands write CSV under any name.
    /// </param>
    public TableFormat? Format(ParseResult parsed, bool followsName = false)
    {
        if (parsed.GetValue(output)?.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) != true)
        {
            var extension = Path.GetExtension(parsed.GetValue(output) ?? "").TrimStart('.').ToLowerInvariant();
            var isNamed =
                followsName && parsed.GetResult(format) is not { Implicit: false } && formats.Contains(extension);
            return Enum.TryParse<TableFormat>(
                isNamed ? extension : parsed.GetValue(format),
                ignoreCase: true,
                out var chosen
            )
                ? chosen
                : null;
        }

        return parsed.GetResult(format) is { Implicit: false }
            ? throw new UsageException(
                $"{parsed.GetValue(output)} is named as a workbook. Leave --format out, or rename it."
            )
            : TableFormat.Xlsx;
    }

    public OutputFile Open(ParseResult parsed, Terminal terminal, params string?[] inputs) =>
        new(terminal, parsed.GetValue(output), inputs, isTable: true);
}
