using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Answers.Matching;

/// <summary>Finds the sets of columns that name an instrument's items, and what is wrong with each.</summary>
internal sealed class ColumnMatcher
{
    private readonly Table table;
    private readonly Instrument instrument;
    private readonly NameIndex names;
    private readonly AnswerOptions options;
    private readonly bool[] excluded;
    private readonly KnownForm? form;
    private readonly Dictionary<int, int> mapped;
    private readonly List<int>? allowed;
    private readonly List<FullForm> fullForms;
    private readonly IReadOnlyList<string> header;

    public ColumnMatcher(Table table, Instrument instrument, NameIndex names, AnswerOptions options, bool[] excluded)
    {
        (this.table, this.instrument, this.names) = (table, instrument, names);
        (this.options, this.excluded) = (options, excluded);
        form = KnownForm.Of(instrument);
        mapped = ReadMap();
        header = table.HasHeader ? table.Header : [];
        allowed = options.Columns is null ? null : table.Columns(options.Columns, "columns");
        fullForms = form is { FullFormCodes.Length: > 0 } ? FullForm.In(header, IsFree) : [];
    }

    public bool HasFullForm => fullForms.Count > 0;

    /// <summary>In the file's order. Empty where the header names none of the items.</summary>
    public List<Candidate> Candidates()
    {
        var inFullForms = fullForms.SelectMany(full => full.Columns).ToHashSet();
        var matches = names
            .Matches(header)
            .FindAll(match => IsFree(match.Column) && !inFullForms.Contains(match.Column));
        var groups = ColumnGroups
            .Find(matches, instrument.Items.Count, options.Prefix)
            .SelectMany(group => group.SplitRepeats())
            .ToList();
        var used = groups
            .Where(group => group.ItemCount > 2)
            .SelectMany(group => group.Members)
            .Select(match => match.Column)
            .ToHashSet();
        var spare = matches.FindAll(match => !match.IsInsideWord && !used.Contains(match.Column));
        return
        [
            .. fullForms
                .Select(full => Judge(full.ShortForm(form!), full, []))
                .Concat(groups.Select(group => Judge(group, null, spare)))
                .OrderBy(candidate => candidate.Set.Columns.Except(mapped.Values).DefaultIfEmpty().Min()),
        ];
    }

    /// <summary>The set of the columns that <c>--map</c> names, and no others.</summary>
    public Candidate MappedOnly() => Judge(new ColumnGroup([], "", ""), null, []);

    private bool IsFree(int column) => allowed?.Contains(column) != false && !mapped.ContainsValue(column);

    private Dictionary<int, int> ReadMap()
    {
        var columns = new Dictionary<int, int>();
        foreach (var entry in options.Map)
        {
            var (id, name) = entry.Split('=', 2) is [var left, var right]
                ? (left.Trim(), right)
                : throw TableException.Usage("map", $"--map: {Problem.Quote(entry)} is not ITEM=COLUMN.");
            var item = instrument.FindItem(id)
                ?? throw TableException.Usage("map", $"--map: {instrument.NoSuchItem(id)}");
            var column = table.Column(name, "map");
            if (columns.ContainsValue(column) || !columns.TryAdd(item.Index, column))
            {
                throw TableException.Usage("map", $"--map: {Problem.Quote(entry)} repeats an item or a column.");
            }
        }

        return columns;
    }

    /// <param name="spare">Matches in columns that are in no set.</param>
    private Candidate Judge(ColumnGroup group, FullForm? full, List<NameMatch> spare)
    {
        var byItem = Enumerable.Repeat(ItemColumns.Absent, instrument.Items.Count).ToArray();
        TableException? repeated = null;
        foreach (var match in group.Members.Where(match => !mapped.ContainsKey(match.Item)))
        {
            if (byItem[match.Item] != ItemColumns.Absent && !excluded[match.Item])
            {
                repeated ??= Repeated(instrument.Items[match.Item], byItem[match.Item], match.Column);
            }

            byItem[match.Item] = match.Column;
        }

        repeated ??= Displaced(group, spare);
        foreach (var (item, column) in mapped)
        {
            byItem[item] = column;
        }

        var set = WithJointColumns(new ItemColumns(group.Prefix, group.Suffix, byItem), full);
        var absent = instrument
            .Items.Where(item => byItem[item.Index] == ItemColumns.Absent && !excluded[item.Index])
            .ToList();
        if (absent.Count == 0)
        {
            return new(set, repeated);
        }

        if (full is not null && !(form!.IsRuledOutBy(set.Label) && full.HasNoJoint))
        {
            var lack = full.Lacks(instrument, form!, absent);
            return new(set, lack, IsOtherForm: lack.Option is null);
        }

        return mapped.Count == 0 && OtherForm(set, absent) is { } other
            ? new(set, other, IsOtherForm: true)
            : new(set, repeated ?? Incomplete(absent));
    }

    /// <summary>As where "work" stands among the personal details, and "usual_work" among the other items.</summary>
    private TableException? Displaced(ColumnGroup group, List<NameMatch> spare)
    {
        foreach (var rival in spare.Where(match => !mapped.ContainsKey(match.Item) && !excluded[match.Item]))
        {
            var own = group.ColumnOf(rival.Item);
            var others = group.Members.Where(match => match.Item != rival.Item).Select(match => match.Column).ToList();
            bool IsAmongOthers(int column) =>
                others.Count > 2 && column >= others.Min() - 1 && column <= others.Max() + 1;
            if (own != ItemColumns.Absent && !IsAmongOthers(own) && IsAmongOthers(rival.Column))
            {
                return Repeated(instrument.Items[rival.Item], rival.Column, own);
            }
        }

        return null;
    }

    private TableException Repeated(Item item, int first, int second) =>
        new(
            $"columns {first + 1} ({table.NameOf(first)}) and {second + 1} ({table.NameOf(second)}) are both the item "
                + $"{item.Id}. Rename one, or choose with --map {item.Id}={first + 1} or --map {item.Id}={second + 1}.",
            "map"
        );

    private TableException? Incomplete(List<Item> absent) =>
        instrument.IsFixedForm && absent.Count > instrument.Sums.MaxMissing
            ? new(
                $"{instrument.Id} needs every item, and no column is named for {Ids(absent)}. "
                    + $"Rename the columns, or pass --map {absent[0].Id}=COLUMN.",
                "map"
            )
            : null;

    private static string Ids(List<Item> items) => Problem.List(items.Select(item => item.Id));

    /// <summary>The knee and hip scores share ten topics, and the wrong one's parameters give plausible numbers.</summary>
    private TableException? OtherForm(ItemColumns set, List<Item> absent)
    {
        var found = set.Columns.Count();
        foreach (var other in form is null || found < 2 ? [] : BuiltInInstruments.All.Where(one => one.Id != form.Id))
        {
            var theirs = MatchesBeside(set, other);
            var count = theirs.DistinctBy(match => match.Item).Count();
            if (count > found && theirs.Count(match => set.ByItem.Contains(match.Column)) * 2 > found)
            {
                return new(
                    $"these columns are {count} items of {other.Id} ({other.Title}) and only {found} of "
                        + $"{instrument.Id}, which lacks {Ids(absent)}. Use {other.Id}."
                );
            }
        }

        return form?.IsRuledOutBy(set.Label) == true && options.Columns is null
            ? new(
                $"the columns such as {table.NameOf(set.Columns.Min())} are named for another questionnaire than "
                    + $"{instrument.Id}, and lack {Ids(absent)}. Use that one, or rename the columns."
            )
            : null;
    }

    /// <summary>Another instrument's items in the same set of columns.</summary>
    private List<NameMatch> MatchesBeside(ItemColumns set, Instrument other)
    {
        var matches = NameIndex.Of(other).Matches(header);
        var group = ColumnGroups
            .Find(matches, other.Items.Count)
            .SelectMany(group => group.SplitRepeats())
            .FirstOrDefault(group => group.Members.Exists(match => set.ByItem.Contains(match.Column)));

        // R adds .1 only to the names that a second questionnaire shares with the first.
        var isRenamed = set.Suffix is ['.', >= '1' and <= '9'];
        var unshared = matches.Where(match =>
            isRenamed
            && match.Suffix.Length == 0
            && match.Prefix == set.Prefix
            && instrument.FindItem(other.Items[match.Item].Id) is null
        );
        return [.. group?.Members ?? [], .. unshared];
    }

    /// <summary>For a file that holds knees and hips under one set of columns.</summary>
    private ItemColumns WithJointColumns(ItemColumns set, FullForm? full)
    {
        if (full is not null)
        {
            return set with
            {
                OwnJointColumns = full.ColumnsOnlyOf(form!.Joint),
                OtherJointColumns = full.ColumnsOnlyOf(form.Joint.Other),
            };
        }

        if (form?.TwinId is not { } twinId || !header.Any(form.MayNameTwinsItem))
        {
            return set;
        }

        var twin = Instrument.BuiltIn(twinId);
        var onlyTheirs = twin
            .Items.Where(item => instrument.FindItem(item.Id) is null)
            .Select(item => item.Index)
            .ToList();
        var theirs = MatchesBeside(set, twin)
            .FindAll(match => onlyTheirs.Contains(match.Item) && !set.ByItem.Contains(match.Column));

        // One alone may be chance, as where a knee file records the wound's dressing.
        return theirs.DistinctBy(match => match.Item).Count() < onlyTheirs.Count
            ? set
            : set with
            {
                OtherJointColumns = theirs.ConvertAll(match => match.Column),
                OwnJointColumns =
                [
                    .. instrument
                        .Items.Where(item => twin.FindItem(item.Id) is null)
                        .Select(item => set.ByItem[item.Index])
                        .Where(column => column != ItemColumns.Absent),
                ],
            };
    }
}
