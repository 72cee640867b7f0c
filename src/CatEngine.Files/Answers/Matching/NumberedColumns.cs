using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Matching;

/// <summary>Finds columns such as Q1 to Q12, behind any prefix, suffix, zero padding or question text.</summary>
internal static class NumberedColumns
{
    private const int MostNumbersInName = 6;

    /// <summary>
    /// Returns each run of at least <paramref name="fewest"/> consecutive numbers, in the order of its numbers.
    /// </summary>
    public static List<ColumnGroup> Find(Table table, int fewest)
    {
        var matches = table.HasHeader ? table.Header.SelectMany(NumbersIn).ToList() : [];
        if (matches.Count < fewest)
        {
            return [];
        }

        Func<string, string>[] suffixParts = [suffix => suffix, ColumnGroups.BeforeQuestionText, _ => ""];
        var runs = new List<ColumnGroup>();
        foreach (var part in suffixParts)
        {
            var found = matches
                .GroupBy(
                    match => $"{Cells.Key(match.Prefix)}|{Cells.Key(part(match.Suffix))}",
                    (_, same) => same.ToList()
                )
                .Where(same => same.Count >= fewest)
                .SelectMany(same => new ColumnGroup(same, same[0].Prefix, part(same[0].Suffix)).SplitRepeats())
                .Select(group => group with { Members = [.. group.Members.OrderBy(match => match.Item)] })
                .Where(group => group.ItemCount >= fewest && IsConsecutive(group.Members))
                .ToList();
            runs.AddRange(found);
            var taken = found.SelectMany(group => group.Members).Select(match => match.Column).ToHashSet();
            matches.RemoveAll(match => taken.Contains(match.Column));
        }

        return [.. runs.OrderBy(run => run.Members[0].Column)];
    }

    private static bool IsConsecutive(List<NameMatch> sorted) =>
        sorted.Index().All(match => match.Item.Item == sorted[0].Item + match.Index);

    private static IEnumerable<NameMatch> NumbersIn(string text, int column)
    {
        var name = new SplitName(text.AsSpan().Clean().ToString());
        return name
            .WordPlaces.Where(word =>
                word.End - word.Start <= 4
                && char.IsAsciiDigit(name.Key[word.Start])
                && !name.Key.AsSpan(word.Start..word.End).ContainsAnyExceptInRange('0', '9')
            )
            .Take(MostNumbersInName)
            .Select(word => new NameMatch(
                column,
                int.Parse(name.Key[word.Start..word.End], null),
                name.Before(word.Start),
                name.After(word.End)
            ));
    }
}
