namespace CatEngine.Analysis.Data;

/// <summary>Whether people's answers tie all the items together.</summary>
internal static class Connectivity
{
    /// <summary>Names the groups of items that have no person in common, or gives null where there is one group.</summary>
    public static string? Gap(ResponseMatrix answers) =>
        Groups(answers, (category, _) => category >= 0, (category, _) => category >= 0) is { Count: > 1 } apart
            ? $"items of more than one of these groups: {Named(answers, apart)}"
            : null;

    /// <exception cref="AnalysisException">Naming the groups of items that have no person in common.</exception>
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
    /// <exception cref="AnalysisException">Naming the groups of items that cannot be put on one scale.</exception>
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
                $"These groups of items are so far apart that nobody's answers say how far: {Named(answers, ordered)}. "
                    + "Analyse each group alone, or add people or items that lie between them."
            );
        }
    }

    private static string Named(ResponseMatrix answers, List<List<int>> groups) =>
        string.Join("; ", groups.Select(group => Problem.List(group.Select(item => answers.Items[item].Id))));

    /// <summary>The strongly connected sets, where each person leads from some of their items to some others.</summary>
    private static List<List<int>> Groups(
        ResponseMatrix answers,
        Func<int, int, bool> leaves,
        Func<int, int, bool> enters
    )
    {
        var left = Enumerable.Range(0, answers.ItemCount).ToList();
        var groups = new List<List<int>>();
        while (left.Count > 0 && groups.Count < 10)
        {
            var (forward, backward) = (
                Reach(answers, left[0], leaves, enters),
                Reach(answers, left[0], enters, leaves)
            );
            groups.Add(left.FindAll(item => forward[item] && backward[item]));
            left.RemoveAll(groups[^1].Contains);
        }

        return groups;
    }

    private static bool[] Reach(
        ResponseMatrix answers,
        int start,
        Func<int, int, bool> leaves,
        Func<int, int, bool> enters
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
                    to < reached.Length && leaves(answers[row][from], answers.CategoryCount(from) - 1);
                    to++
                )
                {
                    if (!reached[to] && enters(answers[row][to], answers.CategoryCount(to) - 1))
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
