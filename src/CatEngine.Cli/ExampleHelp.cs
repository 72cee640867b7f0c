using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using CatEngine.Cli.Commands;

namespace CatEngine.Cli;

/// <summary>The usual help, followed by examples that can be pasted.</summary>
internal sealed class ExampleHelp(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static IEnumerable<string> ExamplesOf(Command command) =>
        command is Subcommand one ? [one.Example] : command.Subcommands.SelectMany(ExamplesOf);

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        var examples = ExamplesOf(command).Take(command is RootCommand ? 2 : int.MaxValue);
        usual.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.WriteLine(
            $"Example:\n  catengine {string.Join("\n  catengine ", examples)}"
        );
        return ExitCode.Done;
    }
}
