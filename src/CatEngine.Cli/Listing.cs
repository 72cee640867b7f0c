using CatEngine.Analysis.Reports;
using CatEngine.Files.Writing;

namespace CatEngine.Cli;

internal static class Listing
{
    /// <summary>Prints a short table of text.</summary>
    /// <param name="format">text, csv or json.</param>
    public static void List(this Terminal terminal, string? format, string[] header, List<string[]> rows)
    {
        if (format == "text")
        {
            terminal.Output.Write(TextTable.Format(rows.Prepend(header)));
            return;
        }

        using var writer = TableWriter.Create(
            terminal.OutputStream,
            format == "json" ? TableFormat.Json : TableFormat.Csv,
            header
        );
        foreach (var row in rows)
        {
            Array.ForEach(row, cell => writer.Text(cell));
            writer.EndRow();
        }
    }
}
