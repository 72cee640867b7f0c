using Spectre.Console;

namespace CatEngine.Cli;

/// <summary>Shows long work's progress to a person who is watching, and nothing to a script.</summary>
internal static class ProgressBar
{
    /// <param name="work">Reports the share done, or null where that is not known.</param>
    public static T WithProgress<T>(this Terminal terminal, string label, Func<Action<double?>?, T> work) =>
        terminal.IsInteractive ? Show(terminal, label, work) : work(null);

    private static T Show<T>(Terminal terminal, string label, Func<Action<double?>?, T> work) =>
        AnsiConsole
            .Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(terminal.Error),
                    Interactive = InteractionSupport.Yes,
                }
            )
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new ElapsedTimeColumn()
            )
            .Start(display =>
            {
                var task = display.AddTask(label, maxValue: 1);
                return work(share =>
                {
                    task.IsIndeterminate = share is null;
                    task.Value = Math.Min(share ?? 0, 0.999);
                });
            });
}
