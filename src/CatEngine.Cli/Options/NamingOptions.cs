using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Instruments;

namespace CatEngine.Cli.Options;

/// <summary>What to call the instrument or metric that a command writes.</summary>
internal sealed class NamingOptions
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
                : Library.IsBuiltIn(fromPath) ? $"{fromPath}-custom"
                : fromPath
            );
        if (!Identifiers.IsValid(name) || Library.IsBuiltIn(name))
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
}
