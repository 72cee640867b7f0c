using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

/// <summary>Finds items' names anywhere in columns' names, whatever the case, spacing and zero padding.</summary>
internal sealed class NameIndex
{
    private const int Ambiguous = -1;

    // An item's name starts early in a column's name. What follows may be a whole question.
    private const int LatestStart = 150;

    // A trie of the names' keys: node 0 is its root.
    private readonly Dictionary<(int Node, char Letter), int> children = [];
    private readonly Dictionary<int, int> itemsByNode = [];
    private readonly Func<string, int?> findExact;

    /// <param name="namesByPriority">
    /// Names and their items. A name in an earlier list wins, and a name that two items share is ignored.
    /// </param>
    /// <param name="findExact">Finds the item with exactly this id.</param>
    public NameIndex(
        int itemCount,
        IEnumerable<(string Name, int Item)>[] namesByPriority,
        Func<string, int?>? findExact = null
    )
    {
        ItemCount = itemCount;
        this.findExact = findExact ?? (_ => null);
        foreach (var names in namesByPriority)
        {
            var found = new Dictionary<int, int>();
            foreach (var (name, item) in names)
            {
                var node = Add(new SplitName(name).Key);
                found[node] = found.GetValueOrDefault(node, item) == item ? item : Ambiguous;
            }

            foreach (var (node, item) in found)
            {
                itemsByNode.TryAdd(node, item);
            }
        }
    }

    public int ItemCount { get; }

    /// <summary>Indexes the items by id, alias, label or wording.</summary>
    public static NameIndex Of(Instrument instrument) =>
        new(
            instrument.Items.Count,
            [
                Named(instrument, item => [item.Id]),
                Named(instrument, item => item.Aliases),
                KnownForm.Of(instrument)?.FullFormCodes.Select((code, item) => (code, item)) ?? [],
                Named(instrument, item => [item.Label, .. instrument.Wording.Values.Select(all => all[item].Text)]),
            ],
            name => instrument.FindItem(name)?.Index
        );

    /// <summary>A column may match in several ways. <see cref="ColumnGroups"/> chooses among them.</summary>
    public List<NameMatch> Matches(IReadOnlyList<string> header) => [.. header.SelectMany(MatchesOf)];

    /// <summary>
    /// The size of the best set of items that a row names. Bare numbers do not count, since they may be answers.
    /// </summary>
    public int Recognise(IReadOnlyList<string> cells)
    {
        var matches = Matches([.. cells.Select(cell => cell.Any(char.IsLetter) ? cell : "")]);
        return ColumnGroups.Find(matches, ItemCount).FirstOrDefault()?.ItemCount ?? 0;
    }

    private static IEnumerable<(string, int)> Named(Instrument instrument, Func<Item, IEnumerable<string>> namesOf) =>
        instrument.Items.SelectMany(item => namesOf(item).Select(name => (name, item.Index)));

    private static bool CutsNumber(SplitName name, int place) =>
        !name.IsBoundary(place) && char.IsDigit(name.Key[place]);

    private int Add(string key)
    {
        var node = 0;
        foreach (var letter in key)
        {
            children.TryAdd((node, letter), children.Count + 1);
            node = children[(node, letter)];
        }

        return node;
    }

    private List<NameMatch> MatchesOf(string text, int column)
    {
        text = text.AsSpan().Clean().ToString();
        if (text.Length == 0)
        {
            return [];
        }

        if (findExact(text) is { } exact)
        {
            return [new NameMatch(column, exact, "", "") { IsCode = text.Any(char.IsDigit) }];
        }

        var name = new SplitName(text);
        var matches = new List<NameMatch>();

        // A name inside a longer one does not count, so that "Night Pain" is never "Pain" behind a prefix.
        var covered = 0;
        for (var start = 0; start < Math.Min(name.Key.Length, LatestStart); start++)
        {
            foreach (var (end, item) in NamesFrom(name, start))
            {
                var isInsideWord = !name.IsBoundary(start) || !name.IsBoundary(end);
                if (end > covered && item != Ambiguous)
                {
                    matches.Add(
                        new NameMatch(column, item, name.Before(start), name.After(end))
                        {
                            IsInsideWord = isInsideWord,
                            IsCode = name.Key.AsSpan(start..end).ContainsAnyInRange('0', '9'),
                        }
                    );
                }

                covered = isInsideWord ? covered : Math.Max(covered, end);
            }
        }

        return matches;
    }

    /// <summary>Returns the names that start at this place, longest first.</summary>
    private Stack<(int End, int Item)> NamesFrom(SplitName name, int start)
    {
        var found = new Stack<(int, int)>();
        var node = 0;
        for (
            var end = start + 1;
            end <= name.Key.Length && children.TryGetValue((node, name.Key[end - 1]), out node);
            end++
        )
        {
            if (itemsByNode.TryGetValue(node, out var item) && !CutsNumber(name, start) && !CutsNumber(name, end))
            {
                found.Push((end, item));
            }
        }

        return found;
    }
}
