namespace CatEngine.Analysis.Data;

/// <summary>People sorted by one column into groups that are large enough to compare.</summary>
/// <param name="ByRow">Each row's index in the levels, or -1.</param>
internal sealed record Grouping(string Name, IReadOnlyList<string> Levels, int[] ByRow)
{
    private const int FewestInGroup = 30;
    private const int MostGroups = 20;

    /// <summary>Adds a warning for groups too small to be used.</summary>
    public static List<Grouping> AllOf(ResponseMatrix answers, List<string> warnings) =>
        [
            .. answers.Groups.Select(column =>
            {
                var sizes = column
                    .Value.OfType<string>()
                    .CountBy(value => value)
                    .ToLookup(size => size.Value >= FewestInGroup, size => size.Key);
                var levels = sizes[true].Order(StringComparer.Ordinal).ToList();
                if (levels.Count is < 2 or > MostGroups)
                {
                    throw new AnalysisException(
                        $"--group {column.Key} has {levels.Count} groups of {FewestInGroup} or more usable rows, "
                            + "and needs "
                            + $"2 to {MostGroups}. Give a column with a few values, such as sex or age band."
                    );
                }

                warnings.AddRange(
                    sizes[false].Any()
                        ?
                        [
                            $"{column.Key}: groups of under {FewestInGroup} are left out: "
                                + $"{Problem.List(sizes[false].Select(level => Problem.Quote(level)))}.",
                        ]
                        : []
                );
                return new Grouping(
                    column.Key,
                    levels,
                    Array.ConvertAll(column.Value, value => value is null ? -1 : levels.IndexOf(value))
                );
            }),
        ];
}
