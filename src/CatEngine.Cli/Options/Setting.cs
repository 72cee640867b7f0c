using System.CommandLine;

namespace CatEngine.Cli.Options;

/// <summary>An option that can also be an environment variable: <c>--http-port</c> is CATENGINE_HTTP_PORT.</summary>
internal class Setting : Option<string>
{
    private readonly string variable;

    public Setting(string name, string valueName, string description)
        : base(name)
    {
        variable = $"CATENGINE_{name.TrimStart('-').Replace('-', '_').ToUpperInvariant()}";
        HelpName = valueName;
        Description = $"{description} [env: {variable}]";
    }

    public static Setting Instruments() =>
        new("--instruments", "DIR", "A folder of instrument, wording and metric files.");

    public string? Read(ParseResult parsed, Terminal terminal) => parsed.GetValue(this) ?? terminal.Variable(variable);

    /// <param name="parse">Returns null for text that it cannot read.</param>
    /// <exception cref="UsageException">The text is not what is expected.</exception>
    public T Read<T>(ParseResult parsed, Terminal terminal, T otherwise, Func<string, object?> parse, string expected)
    {
        if (Read(parsed, terminal) is not { } text)
        {
            return otherwise;
        }

        var source = parsed.GetValue(this) is null ? variable : Name;
        return parse(text) is T value
            ? value
            : throw new UsageException($"{source}: {Problem.Quote(text)} is not {expected}.");
    }
}
