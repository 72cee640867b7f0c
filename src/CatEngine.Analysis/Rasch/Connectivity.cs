using CatEngine.Analysis.Data;

namespace CatEngine.Analysis.Rasch;

/// <summary>
/// The conditional likelihood compares items only within a person. It has a maximum only if, however the items are
/// split in two, someone's answers favour each part over the other (Fischer 1981).
/// </summary>
internal static class Connectivity
{
    /// <exception cref="AnalysisException">Naming the groups of items that cannot be put on one scale.</exception>
    public static void Require(ResponseMatrix answers)
    {
        if (Groups(answers, (category, _) => category >= 0, (category, _) => category >= 0) is { Count: > 1 } apart)
        {
            throw new AnalysisException(
                $"Nobody answered items of more than one of these groups, so their locations cannot be compared: {Named(apart)}. "
                    + "Analyse each group alone, or add people who answered items of both."
            );
        }

        if (
            Groups(answers, (category, _) => category > 0, (category, top) => category >= 0 && category < top) is
            { Count: > 1 } ordered
        )
        {
            throw new AnalysisException(
                $"These groups of items are so far apart that nobody's answers say how far: {Named(ordered)}. "
                    + "Analyse each group alone, or add people or items that lie between them."
            );
        }

        string Named(List<List<int>> groups) =>
            string.Join(
                "; ",
                groups.Take(10).Select(group => Problem.List(group.Select(item => answers.Items[item].Id)))
            );
    }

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
