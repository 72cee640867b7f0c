using CatEngine.Analysis.Reports;
using CatEngine.Files.Scoring;

namespace CatEngine.Cli.Commands;

/// <summary>Runs work that adds columns to a file, and tells the user what was done.</summary>
internal static class FileSummaries
{
    public static int AddColumns(
        this Terminal terminal,
        string path,
        OutputFile output,
        Func<Stream, Stream, Action<double?>?, FileSummary> work
    )
    {
        var summary = terminal.Read(path, input =>
            terminal.WithProgress("Scoring", progress => work(input, output.Stream, progress))
        );
        output.Commit();

        var error = terminal.Error;
        error.WriteLine($"Read {InputFile.NameOf(path)}: {summary.Format}.");
        error.WriteLine($"Used {summary.Method}.");
        foreach (var set in summary.Sets)
        {
            error.Write(
                TextTable.Format(
                    set.Columns.Select(one => (string[])[$"column {one.Number}", one.Name.Trim(), $"-> {one.Meaning}"]),
                    "  "
                )
            );
            error.WriteLine(
                $"Rows: {set.Scored} scored ({set.Partial} partial), "
                    + $"{set.Unanswered - set.Blank} with too few answers, "
                    + $"{(set.Blank > 0 ? $"{set.Blank} blank, " : "")}{set.Refused} refused."
            );
            set.Examples.ForEach(example => error.WriteLine($"  {TextTable.Printable(example)}"));
            if (set.Refused > set.Examples.Count)
            {
                error.WriteLine("  The output's note column has the rest.");
            }
        }

        if (summary.RowsLeftOut > 0)
        {
            error.WriteLine($"Rows left out by --where: {summary.RowsLeftOut}.");
        }

        terminal.Warn(summary.Warnings);
        return summary.HasRefusals ? ExitCode.BadData : ExitCode.Done;
    }
}
