using CatEngine.Files.Reading;
using CatEngine.Files.Writing;

namespace CatEngine.Files.Scoring;

/// <summary>Rows that one thread reads and another scores. Reusable, and of bounded size.</summary>
internal sealed class RowBlock(ItemScores[] sets, int width) : IDisposable
{
    private const int MostRows = 4096;
    private const int MostAnswers = 1 << 16;
    private const int MostBytes = 1 << 18;

    private readonly RowScorer[] scorers = Array.ConvertAll(sets, set => set.NewScorer());
    private readonly int[] categories = new int[MostAnswers + sets.Length * sets[0].ItemCount];
    private readonly List<string?> problems = [];
    private readonly int[] cellEnds = new int[MostRows + 1];
    private readonly CsvWriter cells = new();
    private readonly CsvWriter scored = new();
    private int count;

    /// <summary>Reads rows until the block is full. Returns false once the table has no more.</summary>
    public bool Fill(Table table)
    {
        var (itemCount, answers) = (sets[0].ItemCount, 0);
        problems.Clear();
        cells.Clear();
        for (count = 0; count < MostRows && answers < MostAnswers && cells.Length < MostBytes; count++)
        {
            if (!table.Read())
            {
                return false;
            }

            cells.CopyRow(table, width);
            cells.EndCells();
            cellEnds[count + 1] = cells.Length;
            foreach (var set in sets)
            {
                problems.Add(set.Read(categories.AsSpan(answers, itemCount)));
                answers += itemCount;
            }
        }

        return true;
    }

    public void Score()
    {
        var own = new int[sets[0].ItemCount];
        for (var (row, at) = (0, 0); row < count; row++)
        {
            scored.Paste(cells, cellEnds[row], cellEnds[row + 1]);
            foreach (var scorer in scorers)
            {
                Array.Copy(categories, at * own.Length, own, 0, own.Length);
                scorer.Write(scored, own, problems[at++]);
            }

            scored.EndRow();
        }
    }

    public void WriteTo(CsvWriter output) => scored.MoveTo(output);

    public void Dispose()
    {
        cells.Dispose();
        scored.Dispose();
    }
}
