using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Analysis.Data;

/// <summary>
/// Everyone's answers, in memory: a category from 0, or <see cref="Answer.None"/>, for each person and item.
/// </summary>
internal sealed class ResponseMatrix(IReadOnlyList<Item> items, sbyte[] cells)
{
    public IReadOnlyList<Item> Items => items;

    public int ItemCount { get; } = items.Count;

    public int RowCount { get; } = cells.Length / items.Count;

    /// <summary>Further columns of the file, by name: each row's text, or null where it is missing.</summary>
    public IReadOnlyDictionary<string, string?[]> Groups { get; init; } = new Dictionary<string, string?[]>();

    public ReadOnlySpan<sbyte> this[int row] => cells.AsSpan(row * ItemCount, ItemCount);

    /// <summary>Returns the rows of several matrices of the same items, one after another and without groups.</summary>
    public static ResponseMatrix Stack(IReadOnlyList<ResponseMatrix> parts) =>
        new(parts[0].Items, [.. parts.SelectMany(part => part.Cells)]);

    private sbyte[] Cells => cells;

    public int CategoryCount(int item) => items[item].CategoryCount;

    public bool IsComplete(int row) => !this[row].Contains((sbyte)Answer.None);

    public bool HasAnswer(int row) => this[row].ContainsAnyExcept((sbyte)Answer.None);

    /// <summary>The sum of a row's categories, ignoring missing answers.</summary>
    public int Total(int row)
    {
        var total = 0;
        foreach (var category in this[row])
        {
            total += Math.Max(0, (int)category);
        }

        return total;
    }

    /// <summary>How many gave each of an item's categories.</summary>
    public int[] Counts(int item)
    {
        var counts = new int[CategoryCount(item)];
        for (var cell = item; cell < cells.Length; cell += ItemCount)
        {
            if (cells[cell] >= 0)
            {
                counts[cells[cell]]++;
            }
        }

        return counts;
    }

    /// <summary>Each item's mean category, or 0 where nobody answered it.</summary>
    public double[] Means() =>
        [
            .. items
                .Select(item => Counts(item.Index))
                .Select(counts => counts.Select((count, k) => (double)count * k).Sum() / Math.Max(1, counts.Sum())),
        ];

    public ResponseMatrix Where(Func<int, bool> keeps) => Rows([.. Enumerable.Range(0, RowCount).Where(keeps)]);

    /// <summary>Returns these rows in this order, repeats included.</summary>
    public ResponseMatrix Rows(int[] rows)
    {
        var kept = new sbyte[rows.Length * ItemCount];
        for (var row = 0; row < rows.Length; row++)
        {
            this[rows[row]].CopyTo(kept.AsSpan(row * ItemCount));
        }

        return new(items, kept)
        {
            Groups = Groups.ToDictionary(group => group.Key, group => Array.ConvertAll(rows, row => group.Value[row])),
        };
    }

    /// <summary>Returns new items for the same people. Each item's function computes its category from a row.</summary>
    public ResponseMatrix Derive(IReadOnlyList<(Item Item, Func<ReadOnlySpan<sbyte>, int> CategoryOf)> derived)
    {
        var made = new sbyte[RowCount * derived.Count];
        for (var item = 0; item < derived.Count; item++)
        {
            var categoryOf = derived[item].CategoryOf;
            for (var row = 0; row < RowCount; row++)
            {
                made[row * derived.Count + item] = (sbyte)categoryOf(this[row]);
            }
        }

        return new([.. derived.Select((one, index) => one.Item.At(index))], made) { Groups = Groups };
    }

    public ResponseMatrix Columns(IEnumerable<int> kept) =>
        Derive([.. kept.Select(item => (items[item], (Func<ReadOnlySpan<sbyte>, int>)(row => row[item])))]);
}
