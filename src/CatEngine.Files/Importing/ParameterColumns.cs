using System.Text.RegularExpressions;
using CatEngine.Files.Reading;

namespace CatEngine.Files.Importing;

/// <summary>
/// What each column of a parameter table holds, by the names that mirt, catR, PROsetta and TestDesign use.
/// </summary>
internal sealed partial class ParameterColumns
{
    private readonly Dictionary<(string Role, int? Number), int> columns = [];

    public ParameterColumns(Table table)
    {
        foreach (var (column, name) in table.Header.Index())
        {
            if (RoleOf(name) is not { } role)
            {
                Ignored.Add(column);
            }
            else if (!columns.TryAdd(role, column))
            {
                if (role.Role is not ("id" or "label"))
                {
                    throw new TableException(
                        $"columns {table.NameOf(columns[role])} and {table.NameOf(column)} hold the same "
                            + "parameter. Remove one."
                    );
                }

                Ignored.Add(column);
            }
        }

        // R writes row names under an empty header.
        if (
            Ignored.Contains(0)
            && Cells.Key(table.Header[0]) is "" or "x" or "rownames"
            && columns.TryAdd(("id", null), 0)
        )
        {
            Ignored.Remove(0);
        }

        // "d" is the upper asymptote beside a difficulty, as in catR, and otherwise the intercept, as in mirt.
        UsesIntercepts = !Has("b") && !Has("par") && !Has("lambda") && Has("d");
        if (!UsesIntercepts && Numbered("d").Count > 0)
        {
            throw new TableException("the table has both thresholds (b) and intercepts (d). Remove one set.");
        }

        if (!UsesIntercepts && columns.Remove(("d", null), out var upper))
        {
            columns.TryAdd(("upper", null), upper);
        }

        IsPromis = table.Header.Any(name => Cells.Key(name) == "cb1");
    }

    public List<int> Ignored { get; } = [];

    public bool UsesIntercepts { get; }

    public bool IsPromis { get; }

    public static int Recognise(IReadOnlyList<string> cells) => cells.Count(cell => RoleOf(cell) is not null);

    public bool Has(string role) => columns.Keys.Any(key => key.Role == role);

    public int? Find(string role) => columns.TryGetValue((role, null), out var column) ? column : null;

    /// <summary>In the order of their numbers.</summary>
    public List<(int Number, int Column)> Numbered(string role) =>
        [
            .. columns
                .Where(pair => pair.Key.Role == role && pair.Key.Number is not null)
                .Select(pair => (pair.Key.Number!.Value, pair.Value))
                .Order(),
        ];

    [GeneratedRegex("^([a-z]+)([0-9]{1,3})?$")]
    private static partial Regex NameAndNumber();

    private static (string Role, int? Number)? RoleOf(string name)
    {
        // write.csv of mirt's simplified list puts "items." before each parameter, and the population beside them.
        name = name.Trim().StartsWith("items.", StringComparison.Ordinal) ? name.Trim()["items.".Length..] : name;
        var parts = NameAndNumber().Match(Cells.Key(name)).Groups;
        int? number = parts[2].Success ? int.Parse(parts[2].Value, null) : null;
        return (parts[1].Value, number) switch
        {
            ("id" or "item" or "itemid" or "name" or "itemname", null) => ("id", null),
            ("label" or "topic", null) => ("label", null),
            ("model" or "itemmodel" or "itemtype", null) => ("model", null),
            ("a" or "slope" or "alpha" or "alphaj" or "discrimination" or "dscrmn", null or 1) => ("a", null),
            ("a", _) => ("otherSlope", number),
            ("ak", not null) => ("ak", number),
            (
                "b"
                    or "bj"
                    or "cb"
                    or "beta"
                    or "betaj"
                    or "delta"
                    or "deltaj"
                    or "threshold"
                    or "step"
                    or "difficulty"
                    or "dffclt"
                    or "extrmt",
                _
            ) => ("b", number),
            ("lambdaj", null) => ("lambda", null),
            ("d" or "intercept", _) => ("d", number),
            ("c" or "g" or "guessing" or "lower", null) => ("lower", null),
            ("c", _) => ("offset", number),
            ("u" or "upper", null) => ("upper", null),
            ("means", null) => ("mean", null),
            ("f", 1) or ("cov", null) => ("variance", null),
            ("par", not null) => ("par", number),
            _ => null,
        };
    }
}
