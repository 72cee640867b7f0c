namespace CatEngine.Files.Answers.Codings;

/// <summary>
/// Looks for rows coded from 0 and rows coded from 1 in one file, as where two sites were pooled. With five answers,
/// some rows then hold a 0 and others a 5, and none holds both. A 0 or a 5 that marks a gap would also occur beside the
/// other.
/// </summary>
/// <param name="top">The highest code where the first is 1.</param>
internal sealed class PooledCodings(int top, int itemCount)
{
    // By chance alone, no row would hold both in under one file in a thousand.
    private const double FewestExpectedWithBoth = 7;

    private const int Zero = 1;
    private const int Top = 2;
    private const int Other = 4;

    // If no item has both, it is the columns that differ in their coding.
    private readonly int[] seenByItem = new int[itemCount];

    // How many rows hold each combination of the three kinds of answer.
    private readonly long[] rowsBySeen = new long[8];

    /// <summary>Whether the two numbers occur in one column, and hardly ever in one row.</summary>
    public bool IsPossible =>
        RowsWith(Zero | Top) * 20 < ExpectedWithBoth && Array.Exists(seenByItem, seen => Has(seen, Zero | Top));

    public bool IsLikely => IsPossible && ExpectedWithBoth >= FewestExpectedWithBoth;

    public string Evidence =>
        $"some rows look coded 0-{top - 1} and others 1-{top}: {RowsWith(Zero)} hold a 0, {RowsWith(Top)} hold a "
        + $"{top}, and {RowsWith(Zero | Top)} hold both";

    private double ExpectedWithBoth => (double)RowsWith(Zero) * RowsWith(Top) / Math.Max(1, RowsWith(0));

    /// <param name="codes">Each item's code in one row, or <see cref="CellDecoder.NoCode"/>.</param>
    public void Add(ReadOnlySpan<int> codes)
    {
        var inRow = 0;
        for (var item = 0; item < codes.Length; item++)
        {
            var code = codes[item];
            var seen = (code == 0 ? Zero : 0) | (code == top ? Top : 0) | (code > 0 & code < top ? Other : 0);
            seenByItem[item] |= seen;
            inRow |= seen;
        }

        rowsBySeen[inRow]++;
    }

    private static bool Has(int seen, int kinds) => (seen & kinds) == kinds;

    /// <summary>Leaves out rows of only 0 or only the top code, which may be forms that were not returned.</summary>
    private long RowsWith(int kinds)
    {
        var count = 0L;
        for (var seen = Zero | Top; seen < rowsBySeen.Length; seen++)
        {
            count += Has(seen, kinds) ? rowsBySeen[seen] : 0;
        }

        return count;
    }
}
