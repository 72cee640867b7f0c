using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Matching;

/// <summary>Columns whose names have the same text around their items' names, in the file's order.</summary>
internal sealed record ColumnGroup(List<NameMatch> Members, string Prefix, string Suffix)
{
    public int ItemCount { get; } = CountItems(Members);

    public string Label => Prefix + Suffix;

    /// <summary>The item's first column, or <see cref="ItemColumns.Absent"/>.</summary>
    public int ColumnOf(int item) => Members.Find(match => match.Item == item)?.Column ?? ItemColumns.Absent;

    /// <summary>
    /// Splits a set that is repeated in full into one set for each repeat. These are named by how their names
    /// end, or else as R would name them: .1, .2 and so on.
    /// </summary>
    public List<ColumnGroup> SplitRepeats()
    {
        if (Members.Count == ItemCount)
        {
            return [this];
        }

        var byItem = Members.GroupBy(match => match.Item, (_, same) => same.ToList()).ToList();
        var times = byItem.Count < 3 ? 1 : byItem[0].Count;
        if (times == 1 || byItem.Exists(same => same.Count != times))
        {
            return [this];
        }

        var sets = Enumerable.Range(0, times).Select(time => byItem.ConvertAll(same => same[time])).ToList();
        var endings = sets.ConvertAll(SharedEnding);
        if (endings.Distinct().Count() == times)
        {
            return [.. sets.Select((set, time) => new ColumnGroup(set, Prefix, endings[time]))];
        }

        var areSeparate = sets.Zip(sets.Skip(1))
            .All(pair => pair.First.Max(match => match.Column) < pair.Second.Min(match => match.Column));
        return areSeparate
            ? [.. sets.Select((set, time) => new ColumnGroup(set, Prefix, time == 0 ? Suffix : $"{Suffix}.{time}"))]
            : [this];
    }

    private static int CountItems(List<NameMatch> members)
    {
        var items = new HashSet<int>();
        members.ForEach(match => items.Add(match.Item));
        return items.Count;
    }

    private static string SharedEnding(List<NameMatch> set)
    {
        var ending = set[0].Suffix;
        while (ending.Length > 0 && (char.IsLetterOrDigit(ending[0]) || !set.TrueForAll(HasEnding)))
        {
            ending = ending[1..];
        }

        return Cells.HasLetterOrDigit(ending) ? ending : "";

        bool HasEnding(NameMatch match) => match.Suffix.EndsWith(ending, StringComparison.Ordinal);
    }
}
