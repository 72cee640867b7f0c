namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// The two stiffness items are the last symptoms on the KOOS and HOOS forms, and the first in some exports, such as
/// Awell's. The subscale is the same either way. WOMAC stiffness and KOOS JR are not.
/// </summary>
internal static class SymptomNumbers
{
    private const int StiffnessItems = 2;

    private static readonly string[] StiffnessWords =
    [
        "stiff",
        "steif",
        "stijf",
        "stivhe",
        "stelhe",
        "raideur",
        "rigid",
    ];

    /// <summary>Returns each column's number on the form, or null where that cannot be told.</summary>
    /// <param name="columns">Each has a code such as S1 or SY1.</param>
    /// <param name="order">What the user said, if anything.</param>
    public static int[]? OnForm(List<(string Code, string Name)> columns, string? order)
    {
        int[] numbers = [.. columns.Select(column => column.Code[^1] - '0')];
        var count = numbers.DefaultIfEmpty().Max();
        var isWhole = count is 5 or 7 && numbers.Distinct().Count() == count;
        int[] stiff = [.. numbers.Where((_, at) => NamesStiffness(columns[at].Name)).Distinct().Order()];
        if (stiff is [1, 2] or [1] || (order == "stiffness-first" && !stiff.SequenceEqual([count - 1, count])))
        {
            return isWhole
                ?
                [
                    .. numbers.Select(number =>
                        number > StiffnessItems ? number - StiffnessItems : number + count - StiffnessItems
                    ),
                ]
                : null;
        }

        var isAsOnForm =
            order == "questionnaire"
            || (isWhole && stiff.SequenceEqual([count - 1, count]))
            || columns.TrueForAll(column => column.Code[1] != 'Y');
        return isAsOnForm ? numbers : null;
    }

    private static bool NamesStiffness(string name) =>
        Array.Exists(StiffnessWords, word => name.Contains(word, StringComparison.OrdinalIgnoreCase));
}
