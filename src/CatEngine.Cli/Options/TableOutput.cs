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

    /// <summary>
    /// Whether, without --format, a name such as scores.jsonl chooses. Released commands write CSV under any name.
    /// </summary>
    public bool FollowsName { get; set; }

    /// <summary>Whether the result is written as CSV where the format is text, as a converted file is.</summary>
    public bool HasNoText { get; set; }

    /// <summary>Returns null if the format is not a table format, such as text.</summary>
    public TableFormat? Format(ParseResult parsed)
    {
        if (parsed.GetValue(output)?.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) != true)
        {
            var name = (FollowsName ? NamedFormat(parsed) : null) ?? parsed.GetValue(format);
            return Enum.TryParse<TableFormat>(name, ignoreCase: true, out var chosen) ? chosen : null;
        }

        return parsed.GetResult(format) is { Implicit: false }
            ? throw new UsageException(
                $"{parsed.GetValue(output)} is named as a workbook. Leave --format out, or rename it."
            )
            : TableFormat.Xlsx;
    }

    public OutputFile Open(ParseResult parsed, Terminal terminal, params string?[] inputs)
    {
        var written = HasNoText ? "csv" : formats[0];
        if (!FollowsName && NamedFormat(parsed) is { } named && named != written)
        {
            terminal.Warn($"{parsed.GetValue(output)} is written as {written}. For {named}, pass --format {named}.");
        }

        return new(terminal, parsed.GetValue(output), inputs, isTable: true);
    }

    /// <summary>The format that the output's name suggests, where --format is not given.</summary>
    private string? NamedFormat(ParseResult parsed)
    {
        var extension = Path.GetExtension(parsed.GetValue(output) ?? "").TrimStart('.').ToLowerInvariant();
        return parsed.GetResult(format) is not { Implicit: false } && formats.Contains(extension) ? extension : null;
    }
}
