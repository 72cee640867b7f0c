using System.Text.RegularExpressions;
using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// Sorts matches into sets of items. One name proves little: "Work status" is no item. The evidence is the same prefix
/// and suffix around many names. The less these agree, the more names are needed.
/// </summary>
internal static partial class ColumnGroups
{
    // What may differ from column to column: "Q1 Pain" and "Q2 Washing" share a prefix but for its number.
    private static readonly Func<string, string>[] PrefixParts = [text => text, WithoutLastNumber, WithoutFirstNumber];

    private static readonly Func<string, string>[] SuffixParts =
    [
        text => text,
        WithoutLastNumber,
        WithoutFirstNumber,
        BeforeQuestionText,
        _ => "",
    ];

    /// <summary>Returns the sets, best first. No column is in two sets.</summary>
    /// <param name="itemCount">How many items a whole set has.</param>
    /// <param name="wanted">The label of a set that the user has named, which counts however small it is.</param>
    public static IEnumerable<ColumnGroup> Find(List<NameMatch> matches, int itemCount, string? wanted = null)
    {
        var remaining = matches.ConvertAll(match => new KeyedMatch(match));
        var taken = new HashSet<int>();
        while (remaining.Count > 0 && Candidates(remaining, itemCount, wanted) is { Count: > 0 } candidates)
        {
            var best = candidates.Max(candidate => candidate.Weight);
            foreach (var (group, _) in candidates.Where(candidate => candidate.Weight == best))
            {
                if (!group.Members.Exists(match => taken.Contains(match.Column)))
                {
                    group.Members.ForEach(match => taken.Add(match.Column));
                    yield return group;
                }
            }

            remaining.RemoveAll(keyed => taken.Contains(keyed.Match.Column));
        }
    }

    /// <summary>Returns the "_pre" of "_pre: How would you ...".</summary>
    public static string BeforeQuestionText(string suffix) =>
        AttachedText().Match(suffix).Value is var attached && Cells.HasLetterOrDigit(attached) ? attached : "";

    private static List<Weighted> Candidates(List<KeyedMatch> matches, int itemCount, string? wanted)
    {
        var candidates = new List<Weighted>();
        for (var comparison = 0; comparison < PrefixParts.Length * SuffixParts.Length; comparison++)
        {
            var suffixPart = comparison / PrefixParts.Length;
            var groupsByKey = matches.GroupBy(keyed => keyed.KeyFor(comparison), keyed => keyed.Match);
            foreach (var same in groupsByKey.Where(same => comparison == 0 || same.Skip(1).Any()))
            {
                var group = Group(same, suffixPart);
                if (group.ItemCount < itemCount)
                {
                    group = Group(same.Where(match => !match.IsInsideWord), suffixPart);
                }

                var isWanted = comparison == 0 && wanted is not null && Cells.Key(group.Label) == Cells.Key(wanted);
                if (group.ItemCount >= (isWanted ? 1 : FewestItems(group, itemCount, suffixPart > 0)))
                {
                    // Names that agree only in part must outnumber by two to one those that agree wholly.
                    candidates.Add(new(group, comparison == 0 ? 2 * group.ItemCount : group.ItemCount));
                }
            }

            if (candidates.Exists(candidate => candidate.Weight >= 2 * itemCount) && comparison == 0)
            {
                // A whole set that agrees wholly is the best possible.
                break;
            }
        }

        return candidates;
    }

    private static ColumnGroup Group(IEnumerable<NameMatch> matches, int suffixPart)
    {
        var columns = new HashSet<int>();
        var members = matches.Where(match => columns.Add(match.Column)).ToList();

        // "Work status" is not one of "pain: How ...", "work: How ...", where most names are followed by the same mark.
        if (
            suffixPart > 0
            && members.GroupBy(MarkAfter).FirstOrDefault(same => same.Count() * 2 > members.Count) is { Key: var usual }
        )
        {
            var plain = members.Where(match => MarkAfter(match) == usual).Select(match => match.Item).ToHashSet();
            members.RemoveAll(match => MarkAfter(match) != usual && plain.Contains(match.Item));
        }

        var suffix = members.Count == 0 ? "" : SuffixParts[suffixPart](members[0].Suffix);
        return new(members, members.Count == 0 ? "" : members[0].Prefix, Cells.HasLetterOrDigit(suffix) ? suffix : "");
    }

    private static string MarkAfter(NameMatch match) => match.Suffix is [var mark, ..] ? $"{mark}" : "";

    private static int FewestItems(ColumnGroup group, int itemCount, bool suffixesDiffer)
    {
        if (suffixesDiffer)
        {
            return group.Members.TrueForAll(match => match.IsCode) ? 3 : Math.Max(3, itemCount / 2 + 1);
        }

        if (group.Suffix.Length > 0)
        {
            return Math.Min(itemCount, 3);
        }

        return Math.Min(itemCount, group.Prefix.Length > 0 ? 2 : 1);
    }

    private static string WithoutFirstNumber(string text) => Number().Replace(text, "", 1);

    private static string WithoutLastNumber(string text) => LastNumber().Replace(text, "", 1);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();

    [GeneratedRegex("[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();

    [GeneratedRegex(@"^[^\s:]*(?<![.,;)-])")]
    private static partial Regex AttachedText();

    private sealed record Weighted(ColumnGroup Group, int Weight);

    /// <summary>A match, with what it must share with the others of its set in each way of comparing them.</summary>
    private sealed class KeyedMatch(NameMatch match)
    {
        private readonly string?[] keys = new string?[PrefixParts.Length * SuffixParts.Length];

        public NameMatch Match => match;

        public string KeyFor(int comparison)
        {
            var prefixPart = PrefixParts[comparison % PrefixParts.Length];
            var suffixPart = SuffixParts[comparison / PrefixParts.Length];
            return keys[comparison] ??= $"{KeyOf(prefixPart, match.Prefix)}|{KeyOf(suffixPart, match.Suffix)}";
        }

        private static string KeyOf(Func<string, string> part, string text) =>
            text.Length == 0 ? "" : Cells.Key(part(text));
    }
}
