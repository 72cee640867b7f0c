namespace CatEngine.Analysis.Data;

/// <summary>Whether people's answers tie all the items together.</summary>
internal static class Connectivity
{
    /// <summary>
    /// Names the groups of items that have no person in common, or gives null where there is one group.
    /// </summary>
    public static string? Gap(ResponseMatrix answers) =>
        Groups(answers, (category, _) => category >= 0, (category, _) => category >= 0) is { Count: > 1 } apart
            ? $"items of more than one of these groups: {ListGroups(answers, apart)}"
            : null;

    /// <exception cref="AnalysisException">Some groups of items have no person in common.</exception>
    public static void RequireOverlap(ResponseMatrix answers)
    {
        if (Gap(answers) is { } gap)
        {
            throw new AnalysisException(
                $"Nobody answered {gap}. So they cannot be compared. "
                    + "Analyse each group alone, or add people who answered items of both."
            );
        }
    }

    /// <summary>
    /// The conditional likelihood compares items only within a person. It has a maximum only if, however the items are
    /// split in two, someone's answers favour each part over the other (Fischer 1981).
    /// </summary>
    /// <exception cref="AnalysisException">Some groups of items cannot be put on one scale.</exception>
    public static void Require(ResponseMatrix answers)
    {
        RequireOverlap(answers);
        var ordered = Groups(
            answers,
            (category, _) => category > 0,
            (category, top) => category >= 0 && category < top
        );
        if (ordered.Count > 1)
        {
            throw new AnalysisException(
                "These groups of items are so far apart that nobody's answers say how far: "
                    + $"{ListGroups(answers, ordered)}. "
                    + "Analyse each group alone, or add people or items that lie between them."
            );
        }
    }

    private static string ListGroups(ResponseMatrix answers, List<List<int>> groups) =>
        string.Join("; ", groups.Select(group => Problem.List(group.Select(item => answers.Items[item].Id))));

    /// <summary>
    /// The strongly connected components of a graph of items. An edge runs from one item to another if one person's
    /// answers to them satisfy <paramref name="isSource"/> and <paramref name="isTarget"/>.
    /// </summary>
    private static List<List<int>> Groups(
        ResponseMatrix answers,
        Func<int, int, bool> isSource,
        Func<int, int, bool> isTarget
    )
    {
        var remaining = Enumerable.Range(0, answers.ItemCount).ToList();
        var groups = new List<List<int>>();
        while (remaining.Count > 0 && groups.Count < 10)
        {
            var (forward, backward) = (
                Reachable(answers, remaining[0], isSource, isTarget),
                Reachable(answers, remaining[0], isTarget, isSource)
            );
            groups.Add(remaining.FindAll(item => forward[item] && backward[item]));
            remaining.RemoveAll(groups[^1].Contains);
        }

        return groups;
    }

    private static bool[] Reachable(
        ResponseMatrix answers,
        int start,
        Func<int, int, bool> isSource,
        Func<int, int, bool> isTarget
    )
    {
        var reached = new bool[answers.ItemCount];
        var waiting = new Stack<int>([start]);
        reached[start] = true;
        var unreached = reached.Length - 1;
        while (unreached > 0 && waiting.TryPop(out var from))
        {
            for (var row = 0; row < answers.RowCount && unreached > 0; row++)
            {
                for (
                    var to = 0;
                    to < reached.Length && isSource(answers[row][from], answers.CategoryCount(from) - 1);
                    to++
                )
                {
                    if (!reached[to] && isTarget(answers[row][to], answers.CategoryCount(to) - 1))
                    {
                        reached[to] = true;
                        waiting.Push(to);
                        unreached--;
                    }
                }
            }
        }

        return reached;
    }
}
