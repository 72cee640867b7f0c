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

        // A location alone is the difficulty of an item with two answers.
        if (!Has("b") && !Has("d") && !Has("par") && columns.Remove(("location", null), out var location))
        {
            RefuseUnknownSeries(table);
            columns[("b", null)] = location;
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

        var offCentreItems = Has("location") ? ThresholdsAwayFromZero(table) : [];
        HasCentredThresholds =
            Has("location")
            && Numbered("b").Count > 0
            && offCentreItems.Count(item => item.IsNearerZero) * 2 >= offCentreItems.Count;
        AllDescend =
            offCentreItems.Count > 1
            && offCentreItems.TrueForAll(item => item.Steps.SequenceEqual(item.Steps.OrderDescending()));
        if (!HasCentredThresholds && columns.Remove(("location", null), out var unused))
        {
            Ignored.Add(unused);
        }

        IsPromis = table.Header.Any(name => Cells.Key(name) == "cb1");
    }

    public List<int> Ignored { get; } = [];

    public bool UsesIntercepts { get; }

    public bool IsPromis { get; }

    /// <summary>
    /// Whether the thresholds are given as distances from each item's location, as RUMM and Winsteps give them.
    /// </summary>
    public bool HasCentredThresholds { get; }

    /// <summary>Whether the thresholds fall in every item located away from 0, so their sign is reversed.</summary>
    public bool AllDescend { get; }

    /// <summary>Distances from a location add up to 0, apart from rounding to one decimal.</summary>
    public static bool IsCentred(IReadOnlyCollection<double> thresholds) =>
        Math.Abs(thresholds.Sum()) <= 0.05 * thresholds.Count + 1e-9;

    public static int Recognise(IReadOnlyList<string> cells) => cells.Count(cell => RoleOf(cell) is not null);

    public bool Has(string role) => columns.Keys.Any(key => key.Role == role);

    public int? Find(string role) => columns.TryGetValue((role, null), out var column) ? column : null;

    /// <summary>Returns a role's numbered columns, in the order of their numbers.</summary>
    public List<(int Number, int Column)> Numbered(string role) =>
        [
            .. columns
                .Where(pair => pair.Key.Role == role && pair.Key.Number is not null)
                .Select(pair => (pair.Key.Number!.Value, pair.Value))
                .Order(),
        ];

    private void RefuseUnknownSeries(Table table)
    {
        var series = Ignored
            .Select(column => (Column: column, Parts: NameAndNumber().Match(Cells.Key(table.Header[column])).Groups))
            .Where(name => name.Parts[2].Success)
            .GroupBy(name => name.Parts[1].Value, name => table.NameOf(name.Column));
        if (series.FirstOrDefault(names => names.Count() > 1) is { } unknown)
        {
            throw new TableException(
                $"columns {Problem.List(unknown)} may be thresholds. "
                    + "If so, name them b1, b2 and so on; else remove them."
            );
        }
    }

    /// <summary>
    /// Only items located away from 0 show whether thresholds are centred or absolute: absolute thresholds have the
    /// location as their mean.
    /// </summary>
    private List<(List<double> Steps, bool IsNearerZero)> ThresholdsAwayFromZero(Table table)
    {
        return
        [
            .. from row in table.Sample
            let shift = Math.Max(0, row.Cells.Length - table.Header.Count)
            from location in Numbers(row, shift, [Find("location")!.Value])
            let steps = Numbers(row, shift, Numbered("b").Select(column => column.Column))
            where Math.Abs(location) > 0.06 && steps.Count > 0
            select (steps, Math.Abs(steps.Average()) < Math.Abs(steps.Average() - location)),
        ];

        static List<double> Numbers(TableRow row, int shift, IEnumerable<int> columns) =>
            [
                .. columns
                    .Select(column =>
                        row[column + shift].AsSpan().Clean().TryNumber(out var number) ? number : double.NaN
                    )
                    .Where(double.IsFinite),
            ];
    }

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
            ("location" or "locn" or "loc" or "measure", null) => ("location", null),
            ("tau" or "thresh", not null) => ("b", number),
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
