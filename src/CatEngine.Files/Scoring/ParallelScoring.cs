using CatEngine.Files.Reading;
using CatEngine.Files.Writing;

namespace CatEngine.Files.Scoring;

/// <summary>
/// The calling thread reads and writes, in order, while others score. Memory is flat, since few blocks are under way.
/// </summary>
internal static class ParallelScoring
{
    // Reading takes about a third of the work, so more threads than this would only wait for it.
    private const int MostThreads = 4;

    /// <summary>Writes the table's remaining rows.</summary>
    public static void Run(Table table, ItemScores[] sets, int width, CsvWriter output, Action<double?>? progress)
    {
        var underWay = new Queue<(RowBlock Block, Task Scoring)>();
        var limit = 2 * Math.Min(sets[0].Threads, MostThreads);
        var hasMore = true;
        while (hasMore)
        {
            var block = underWay.Count < limit ? new RowBlock(sets, width) : WriteOldest();
            hasMore = block.Fill(table);
            underWay.Enqueue((block, Task.Run(block.Score)));
            progress?.Invoke(table.Progress);
        }

        while (underWay.Count > 0)
        {
            WriteOldest();
        }

        RowBlock WriteOldest()
        {
            var (block, scoring) = underWay.Dequeue();
            scoring.GetAwaiter().GetResult();
            block.WriteTo(output);
            return block;
        }
    }
}
