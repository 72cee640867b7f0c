using System.CommandLine;

namespace CatEngine.Cli.Commands;

/// <summary>A command that does something. Its help always carries an example.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(Terminal terminal, string name, string description, string example)
        : base(name, description)
    {
        Terminal = terminal;
        Example = example;
        SetAction(RunAsync);
    }

    public string Example { get; }

    protected Terminal Terminal { get; }

    protected virtual Task<int> RunAsync(ParseResult parsed) => Task.FromResult(Run(parsed));

    protected virtual int Run(ParseResult parsed) => throw new NotSupportedException();

    /// <summary>Throws if one of the options was given, because it would otherwise be silently ignored.</summary>
    protected static void Refuse(ParseResult parsed, IEnumerable<Option> options, string because)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new UsageException($"{given.Name} {because}. Leave it out.");
        }
    }

    protected void Add(params IEnumerable<Symbol> symbols)
    {
        foreach (var symbol in symbols)
        {
            if (symbol is Argument argument)
            {
                // Otherwise a misspelt option would be taken for a file's name.
                argument.Validators.Add(result =>
                    result
                        .Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal))
                        .ToList()
                        .ForEach(token => result.AddError($"There is no option {token.Value}."))
                );
                Arguments.Add(argument);
            }
            else
            {
                Options.Add((Option)symbol);
            }
        }
    }
}
