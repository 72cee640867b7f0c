using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers;

/// <summary>
/// Finds the item that a column's name ends with: by id, alias, label or wording, whatever the case and spacing.
/// </summary>
internal sealed class ItemNames
{
    private readonly Instrument instrument;

    // A name that two items have with equal right maps to null.
    private readonly Dictionary<string, Item?> byKey = [];
    private readonly int[] keyLengths;

    public ItemNames(Instrument instrument)
    {
        this.instrument = instrument;
        Func<Item, IEnumerable<string>>[] byRight =
        [
            item => [item.Id],
            item => item.Aliases,
            item => [item.Label, .. instrument.Wording.Values.Select(language => language[item.Index].Text)],
        ];
        foreach (var namesOf in byRight)
        {
            var named = instrument.Items.SelectMany(item => namesOf(item).Select(name => (Key: Cells.Key(name), item)));
            foreach (var same in named.Where(name => name.Key.Length > 0).Distinct().GroupBy(name => name.Key))
            {
                byKey.TryAdd(same.Key, same.Count() == 1 ? same.First().item : null);
            }
        }

        keyLengths = [.. byKey.Keys.Select(key => key.Length).Distinct().OrderDescending()];
    }

    /// <param name="AtWordStart">False for "okspain", and for "SP2", which is not P2 behind an S.</param>
    public readonly record struct Match(int Column, Item Item, string Prefix, bool AtWordStart);

    /// <summary>How many items a row names. Bare numbers do not count, or rows of answers would.</summary>
    public int Recognise(IReadOnlyList<string> cells) =>
        Matches(cells)
            .Where(match => cells[match.Column].Any(char.IsLetter) && (match.AtWordStart || match.Item.Id.Length > 3))
            .DistinctBy(match => match.Item)
            .Count();

    public List<Match> Matches(IReadOnlyList<string> header) =>
        [.. header.Select(MatchOf).Where(match => match is not null).Select(match => match!.Value)];

    /// <summary>The longest name wins, so that "Night Pain" is never "Pain" behind a prefix.</summary>
    private Match? MatchOf(string name, int column)
    {
        name = name.AsSpan().Clean().ToString();
        if (instrument.FindItem(name) is { } exact)
        {
            return new Match(column, exact, "", true);
        }

        var key = Cells.Key(name);
        var places = Enumerable.Range(0, name.Length).Where(place => char.IsLetterOrDigit(name[place])).ToArray();
        Match? insideWord = null;
        foreach (var length in keyLengths.Where(length => length <= key.Length))
        {
            if (byKey.GetValueOrDefault(key[^length..]) is { } item)
            {
                var start = places[^length];
                var match = new Match(column, item, length == key.Length ? "" : name[..start], StartsWord(name, start));
                if (match.AtWordStart)
                {
                    // "oksnight pain" is night_pain glued to a prefix, not pain behind one.
                    return insideWord ?? match;
                }

                insideWord ??= match;
            }
        }

        return insideWord;
    }

    private static bool StartsWord(string name, int place) =>
        place == 0
        || !char.IsLetterOrDigit(name[place - 1])
        || (char.IsLetter(name[place]) && char.IsDigit(name[place - 1]))
        || (
            char.IsUpper(name[place])
            && (char.IsLower(name[place - 1]) || (place + 1 < name.Length && char.IsLower(name[place + 1])))
        );
}
