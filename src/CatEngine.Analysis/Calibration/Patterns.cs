using CatEngine.Analysis.Data;

namespace CatEngine.Analysis.Calibration;

/// <summary>
/// The distinct rows of answers, with their counts. Neighbouring items are bundled, and each row holds only which of a
/// bundle's few combinations it gave, so that the E step takes one vector for each bundle rather than for each item.
/// </summary>
internal sealed class Patterns
{
    private const int MostCombinations = 1300;

    public Patterns(ResponseMatrix answers)
    {
        var rows = Enumerable.Range(0, answers.RowCount).Where(answers.HasAnswer).ToArray();
        var limit = Math.Min(MostCombinations, rows.Length / 20);
        var (ids, count, first) = (new int[rows.Length], 1, 0);
        var idsByBundle = new List<int[]>();
        for (var item = 0; item <= answers.ItemCount; item++)
        {
            var (wider, widerCount) =
                item < answers.ItemCount ? Refine(ids, count, answers, rows, item) : (ids, int.MaxValue);
            if (widerCount > limit && item > first)
            {
                Bundles.Add(Bundle.Of(first, item, ids, count, answers, rows));
                idsByBundle.Add(ids);
                first = item;
                (wider, widerCount) =
                    item < answers.ItemCount ? Refine(new int[rows.Length], 1, answers, rows, item) : default;
            }

            (ids, count) = (wider, widerCount);
        }

        // Sorting brings equal rows together, and keeps each table's rows in the cache while they are needed.
        var order = idsByBundle
            .Index()
            .Reverse()
            .Aggregate(Enumerable.Range(0, rows.Length).ToArray(), (sorted, bundle) =>
                CountingSort(sorted, bundle.Item, Bundles[bundle.Index].Combinations.Length)
            );
        var (combinations, counts) = (new List<int>(), new List<double>());
        for (var place = 0; place < order.Length; place++)
        {
            if (place > 0 && Same(idsByBundle, order[place], order[place - 1]))
            {
                counts[^1]++;
                continue;
            }

            counts.Add(1);
            foreach (var bundleIds in idsByBundle)
            {
                combinations.Add(bundleIds[order[place]]);
            }
        }

        (Combinations, Counts, People) = ([.. combinations], [.. counts], rows.Length);
    }

    public List<Bundle> Bundles { get; } = [];

    /// <summary>The index of each combination, by pattern and then by bundle.</summary>
    public int[] Combinations { get; }

    public double[] Counts { get; }

    public int People { get; }

    private static bool Same(List<int[]> idsByBundle, int row, int other)
    {
        foreach (var ids in idsByBundle)
        {
            if (ids[row] != ids[other])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Numbers the combinations that occur once another item is added to a bundle.</summary>
    private static (int[] Ids, int Count) Refine(int[] ids, int count, ResponseMatrix answers, int[] rows, int item)
    {
        var width = answers.CategoryCount(item) + 1;
        var (numbers, refined, found) = (new int[count * width], new int[ids.Length], 0);
        for (var place = 0; place < rows.Length; place++)
        {
            ref var number = ref numbers[ids[place] * width + answers[rows[place]][item] + 1];
            refined[place] = (number = number == 0 ? ++found : number) - 1;
        }

        return (refined, found);
    }

    private static int[] CountingSort(int[] order, int[] keys, int keyCount)
    {
        var (starts, sorted) = (new int[keyCount + 1], new int[order.Length]);
        foreach (var key in keys)
        {
            starts[key + 1]++;
        }

        for (var key = 1; key < keyCount; key++)
        {
            starts[key] += starts[key - 1];
        }

        foreach (var row in order)
        {
            sorted[starts[keys[row]]++] = row;
        }

        return sorted;
    }

    /// <param name="Combinations">For each combination, the categories of the bundle's items.</param>
    public sealed record Bundle(int FirstItem, sbyte[][] Combinations)
    {
        public static Bundle Of(int first, int end, int[] ids, int count, ResponseMatrix answers, int[] rows)
        {
            var combinations = new sbyte[count][];
            for (var place = 0; place < rows.Length; place++)
            {
                combinations[ids[place]] ??= answers[rows[place]][first..end].ToArray();
            }

            return new(first, combinations);
        }
    }
}
