using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Conversion;
using CatEngine.Instruments;

namespace CatEngine.Cli.Options;

/// <summary>What to call the instrument or metric that a command writes.</summary>
/// <param name="isMetric">Whether it is a metric, which may not take the built-in metric's id either.</param>
internal sealed class NamingOptions(bool isMetric = false)
{
    private readonly Option<string> id = Common.Text("--id", "ID", "Its id. By default, from the file's name.");
    private readonly Option<string> title = Common.Text("--title", "TEXT", "Its full name.");
    private readonly Option<string> direction = new Option<string>("--higher-is")
    {
        Description = "What a higher score means.",
    }.AcceptOnlyFromAmong("better", "worse");

    public Option[] All => [id, title, direction];

    public Naming Read(ParseResult parsed, string? path)
    {
        var fromPath = Identifiers.From(Path.GetFileNameWithoutExtension(path ?? ""));
        var name = parsed.GetValue(id)
            ?? (
                fromPath.Length == 0 ? "custom"
                : IsBuiltIn(fromPath) ? $"{fromPath}-custom"
                : fromPath
            );
        if (!Identifiers.IsValid(name) || IsBuiltIn(name))
        {
            throw new UsageException(
                $"--id: {Problem.Quote(name)} "
                    + (Identifiers.IsValid(name) ? "is built in. Choose another." : Identifiers.Rule)
            );
        }

        return new(
            name,
            parsed.GetValue(title),
            parsed.GetValue(direction) switch
            {
                "better" => Direction.HigherIsBetter,
                "worse" => Direction.HigherIsWorse,
                _ => Direction.Unstated,
            }
        );
    }

    private bool IsBuiltIn(string name) => Library.IsReserved(name) || (isMetric && name == CommonMetric.Knee.Id);
}
