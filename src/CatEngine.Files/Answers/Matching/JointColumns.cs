using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Matching;

/// <summary>The columns that say whether a row is about a knee or a hip, such as "joint" or "Procedure".</summary>
/// <param name="joint">The joint that the score is for.</param>
internal sealed class JointColumns(Table table, Joint joint, string scoreId)
{
    // A column says what the row is about only if its name has no other words: "previous surgery" does not.
    private static readonly string[] Subjects = Cells.WordsIn(
        "joint procedure op event arm measure operation surgery site region part instrument questionnaire form prom "
            + "group cohort type qscat knee gelenk gewricht"
    );

    private static readonly string[] Qualifiers = Cells.WordsIn(
        "body index operated surgical affected replaced replacement name of or hip redcap repeat"
    );

    private readonly Dictionary<string, Joint?> jointsByText = [];
    private readonly int[] columns =
    [
        .. Enumerable.Range(0, table.Header.Count).Where(column => NamesJoint(table.Header[column])),
    ];

    /// <summary>Whether the current row is marked as the score's own joint.</summary>
    public bool MarkOwnJoint => Array.Exists(columns, column => JointIn(column) == joint);

    /// <summary>Why the current row gets no score, if it is marked as the other joint.</summary>
    public string? ProblemWithRow()
    {
        foreach (var column in columns)
        {
            if (JointIn(column) == joint.Other)
            {
                return $"{table.Place(column)}: {Problem.Quote(table[column].Clean())} marks a {joint.Other.Name} row, "
                    + $"and {scoreId} is for {joint.Name}s.{WhereAdvice(column)}";
            }
        }

        return null;
    }

    private static Joint? JointOf(string text) =>
        Cells.Key(text) switch
        {
            "k" => Joint.Knee,
            "h" => Joint.Hip,
            _ => Array.Find([Joint.Knee, Joint.Hip], one => one.IsNamedBy(new SplitName(text).Words)),
        };

    private static bool NamesJoint(string header) =>
        new SplitName(header).Words.Except(Qualifiers).ToList() is { Count: > 0 } words
        && words.TrueForAll(Subjects.Contains);

    private string WhereAdvice(int column)
    {
        var values = table.Sample.Select(row => row[column].Trim()).Distinct(StringComparer.OrdinalIgnoreCase);
        var conditions = values
            .Where(value => JointOf(value) == joint)
            .Select(value => $"--where {Problem.Quote($"{table.Argument(column)}={value}")}")
            .ToList();
        return conditions.Count is > 0 and <= 3 ? $" To leave such rows out, pass {string.Join(' ', conditions)}." : "";
    }

    private Joint? JointIn(int column)
    {
        const int mostRemembered = 1000;
        if (table[column].Length == 1 && !table.Header[column].Contains("joint", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (!jointsByText.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(table[column], out var named))
        {
            var text = table[column].ToString();
            named = JointOf(text);
            if (jointsByText.Count < mostRemembered)
            {
                jointsByText[text] = named;
            }
        }

        return named;
    }
}
