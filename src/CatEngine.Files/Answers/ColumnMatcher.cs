using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;
using Match = CatEngine.Files.Answers.ItemNames.Match;

namespace CatEngine.Files.Answers;

/// <summary>
/// Decides which columns hold which items. What is ambiguous is refused, with the option that settles it.
/// </summary>
internal sealed class ColumnMatcher(
    Table table,
    Instrument instrument,
    ItemNames names,
    AnswerOptions options,
    bool[] excluded
)
{
    private readonly Dictionary<Item, int> mapped = ReadMap(table, instrument, options);

    /// <summary>Empty where the header names none of the items.</summary>
    public List<ItemColumns> ByName()
    {
        var allowed = options.Columns is null ? null : table.Columns(options.Columns, "columns");
        var matches = (table.HasHeader ? names.Matches(table.Header) : []).FindAll(match =>
            allowed?.Contains(match.Column) != false && !mapped.ContainsValue(match.Column)
        );
        var groups = Groups(matches, instrument, match => Cells.Key(match.Prefix));

        // "Q1 Pain", "Q2 Washing": the prefixes differ only by the question's number.
        if (groups.All(group => group.Count < 2))
        {
            var unnumbered = Groups(matches, instrument, match =>
                string.Concat(Cells.Key(match.Prefix).Where(char.IsLetter))
            );
            groups = unnumbered.Any(group => ItemCount(group) > 1) ? unnumbered : groups;
        }

        groups = options.Prefix is { } prefix ? Picked(groups, prefix) : Likely(groups);
        if (mapped.Count > 0 && groups.Count > 1)
        {
            throw new TableException(
                $"--map needs one set of items. Pick it with --prefix: {Prefixes(groups)}.",
                "prefix"
            );
        }

        return mapped.Count > 0 && groups.Count == 0 ? [ToColumns([])] : groups.ConvertAll(ToColumns);
    }

    /// <summary>Refuses a set that fits another instrument better, or lacks what a fixed form needs.</summary>
    public void CheckFit(ItemColumns set)
    {
        var absent = instrument
            .Items.Where(item => set.ByItem[item.Index] == ItemColumns.Absent && !excluded[item.Index])
            .Select(item => item.Id)
            .ToList();
        if (absent.Count == 0)
        {
            return;
        }

        // The knee and hip scores share ten topics, and the wrong one's parameters would give plausible numbers.
        var found = set.ByItem.Count(column => column != ItemColumns.Absent);
        foreach (
            var other in BuiltInInstruments.Ids.Contains(instrument.Id) && mapped.Count == 0
                ? BuiltInInstruments.All
                : []
        )
        {
            var theirs = new ItemNames(other)
                .Matches(table.Header)
                .FindAll(match => Cells.Key(match.Prefix) == Cells.Key(set.Prefix));
            if (
                other.Id != instrument.Id
                && ItemCount(theirs) > found
                && theirs.Count(match => set.ByItem.Contains(match.Column)) * 2 > found
            )
            {
                throw new TableException(
                    $"these columns are {ItemCount(theirs)} items of {other.Id} ({other.Title}) and "
                        + $"only {found} of {instrument.Id}, which lacks {Problem.List(absent)}. "
                        + $"Use {other.Id}, or name the "
                        + "columns with --map ITEM=COLUMN.",
                    "map"
                );
            }
        }

        if (instrument.IsFixedForm && absent.Count > instrument.Sums.MaxMissing)
        {
            throw new TableException(
                $"{instrument.Id} needs every item, and no column is named for {Problem.List(absent)}. "
                    + $"Rename the columns, or pass --map {absent[0]}=COLUMN.",
                "map"
            );
        }
    }

    private static List<List<Match>> Groups(List<Match> matches, Instrument instrument, Func<Match, string> prefixOf) =>
        [
            .. matches
                .GroupBy(prefixOf)
                .Select(group => group.ToList())
                .Select(group =>
                    ItemCount(group) == instrument.Items.Count ? group : group.FindAll(match => match.AtWordStart)
                )
                .Where(group => group.Count > 0),
        ];

    private static int ItemCount(List<Match> group) => group.DistinctBy(match => match.Item).Count();

    private static string Prefixes(List<List<Match>> groups) =>
        Problem.List(groups.Select(group => Problem.Quote(group[0].Prefix.Trim())));

    private static Dictionary<Item, int> ReadMap(Table table, Instrument instrument, AnswerOptions options)
    {
        var columns = new Dictionary<Item, int>();
        foreach (var entry in options.Map)
        {
            var (id, name) = entry.Split('=', 2) is [var left, var right]
                ? (left.Trim(), right)
                : throw TableException.Usage("map", $"--map: {Problem.Quote(entry)} is not ITEM=COLUMN.");
            var item = instrument.FindItem(id)
                ?? throw TableException.Usage("map", $"--map: {instrument.NoSuchItem(id)}");
            var column = table.Column(name, "map");
            if (columns.ContainsValue(column) || !columns.TryAdd(item, column))
            {
                throw TableException.Usage("map", $"--map: {Problem.Quote(entry)} repeats an item or a column.");
            }
        }

        return columns;
    }

    /// <summary>The sets worth the name. "Back pain", alone behind its prefix, is some other question.</summary>
    private List<List<Match>> Likely(List<List<Match>> groups)
    {
        var most = groups.Select(ItemCount).DefaultIfEmpty().Max();
        return groups.FindAll(group =>
            ItemCount(group) * 2 > most
            && (ItemCount(group) > 1 || group[0].Prefix.Length == 0 || instrument.Items.Count == 1)
        );
    }

    private List<List<Match>> Picked(List<List<Match>> groups, string prefix)
    {
        var key = Cells.Key(prefix);
        var picked = groups.FindAll(group => Cells.Key(group[0].Prefix) == key) is { Count: > 0 } exact
            ? exact
            : Likely(groups.FindAll(group => Cells.Key(group[0].Prefix).Contains(key, StringComparison.Ordinal)));
        return picked.Count == 1 || groups.Count == 0
            ? picked
            : throw new TableException(
                $"--prefix {Problem.Quote(prefix)} fits {(picked.Count == 0 ? "no set" : "several sets")} of items. "
                    + $"The sets start with: {Prefixes(picked.Count == 0 ? Likely(groups) : picked)}.",
                "prefix"
            );
    }

    private ItemColumns ToColumns(List<Match> group)
    {
        var byItem = instrument.Items.Select(item => mapped.GetValueOrDefault(item, ItemColumns.Absent)).ToArray();
        foreach (var (column, item, _, _) in group.Where(match => !mapped.ContainsKey(match.Item)))
        {
            if (byItem[item.Index] is var first and not ItemColumns.Absent && !excluded[item.Index])
            {
                throw new TableException(
                    $"columns {first + 1} ({table.NameOf(first)}) and {column + 1} ({table.NameOf(column)}) are "
                        + "both the "
                        + $"item {item.Id}. Rename one, or choose with --map {item.Id}={column + 1}.",
                    "map"
                );
            }

            byItem[item.Index] = column;
        }

        return new ItemColumns(group.Count > 0 ? group[0].Prefix : "", byItem);
    }
}
