using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using CatEngine.Analysis;
using CatEngine.Cli.Commands;
using CatEngine.Cli.Commands.Analysis;
using CatEngine.Files;
using CatEngine.Server.Hosting;
using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Cli;

/// <summary>The <c>catengine</c> command: its subcommands, and the exit code for each way of failing.</summary>
internal static class CommandLine
{
    public static RootCommand Build(Terminal terminal)
    {
        var root = new RootCommand("Adaptive tests and scores for patient-reported outcome measures.")
        {
            new ServeCommand(terminal),
            new ScoreCommand(terminal),
            new CrosswalkCommand(terminal),
            new ConvertCommand(terminal),
            new CompareCommand(terminal),
            new InstrumentsCommand(terminal),
            new SimulateCommand(terminal),
            new LearnCommand(terminal),
            new CalibrateCommand(terminal),
            new CheckCommand(terminal),
            new RaschCommand(terminal),
            new ShortenCommand(terminal),
            new ValidateCommand(terminal),
            new LinkCommand(terminal),
            new KeysCommand(terminal),
            new WebhooksCommand(terminal),
            new ExportCommand(terminal),
            new BackupCommand(terminal),
            new ProtosCommand(terminal),
        };

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((HelpAction)help.Action!);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal)
    {
        var parsed = Build(terminal)
            .Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
        {
            return Fail(terminal, UsageProblems.Explain(parsed), ExitCode.BadUsage);
        }

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,

                    // The server handles signals itself, and needs longer than the default to drain.
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (Exception error)
            when (error is UsageException or TableException { IsUsage: true } or ServerStartException)
        {
            return Fail(terminal, error.Message, ExitCode.BadUsage);
        }
        catch (Exception error)
            when (error
                    is InvalidInputException
                        or TableException
                        or AnalysisException
                        or DatabaseOpenException
                        or RefusedException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            return Fail(terminal, error.Message, ExitCode.BadData);
        }
    }

    private static int Fail(Terminal terminal, string message, int exitCode)
    {
        terminal.Error.WriteLine($"catengine: {message}");
        return exitCode;
    }
}
