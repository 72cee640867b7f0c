namespace CatEngine.Analysis.Reports;

/// <summary>An analysis's findings. Both the terminal's summary and the HTML page are made from it.</summary>
internal sealed class Report(string title)
{
    private readonly List<Block> blocks = [];

    public string Title => title;

    public IReadOnlyList<Block> Blocks => blocks;

    public Report Section(string heading) => Add(new Heading(heading));

    /// <param name="inSummary">Whether the terminal shows it too.</param>
    public Report Text(string text, bool inSummary = false) => Add(new Paragraph(text) { InSummary = inSummary });

    public Report Table(string[] header, IEnumerable<string[]> rows, bool inSummary = false) =>
        Add(new Grid(header, [.. rows]) { InSummary = inSummary });

    public Report Verdicts(IEnumerable<Verdict> verdicts) =>
        Table(
            ["Verdict", "Question", "Found", "Passes at"],
            verdicts.Select(verdict =>
                (string[])[Verdict.InWords(verdict.Passes), verdict.Question, verdict.Found, verdict.Threshold]
            ),
            inSummary: true
        );

    /// <summary>A single chart is drawn wide. Several are drawn small, side by side.</summary>
    public Report Charts(params IEnumerable<Chart> charts) => Add(new Figures(charts));

    public string Summary() =>
        $"{TextTable.Printable(title)}\n"
        + string.Concat(
                blocks
                    .Where(block => block.InSummary)
                    .Select(block =>
                        block switch
                        {
                            Paragraph paragraph => $"{TextTable.Printable(paragraph.Text)}\n",
                            Grid grid => $"\n{TextTable.Format(grid.Rows.Prepend(grid.Header), "  ")}\n",
                            _ => "",
                        }
                    )
            )
            .Replace("\n\n\n", "\n\n", StringComparison.Ordinal)
            .TrimEnd()
        + "\n";

    private Report Add(Block block)
    {
        blocks.Add(block);
        return this;
    }

    public abstract record Block
    {
        public bool InSummary { get; init; }
    }

    public sealed record Heading(string Text) : Block;

    public sealed record Paragraph(string Text) : Block;

    public sealed record Grid(string[] Header, IReadOnlyList<string[]> Rows) : Block;

    /// <summary>The charts are computed only if a page is drawn.</summary>
    public sealed record Figures(IEnumerable<Chart> Charts) : Block;
}
