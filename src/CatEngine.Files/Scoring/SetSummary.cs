namespace CatEngine.Files.Scoring;

/// <summary>Which columns made one set of results, and what became of the rows.</summary>
/// <param name="Prefix">What the set's columns have around the items' names, by which it can be picked.</param>
/// <param name="Columns">Each column that was read, and what it was taken for.</param>
internal sealed record SetSummary(string Prefix, IReadOnlyList<SetSummary.Column> Columns)
{
    private const int MostExamples = 5;

    /// <summary>The name of the main result's column in the output.</summary>
    public string ScoreColumn { get; set; } = "";

    /// <summary>Rows with a score, including the partial ones.</summary>
    public long Scored { get; set; }

    public long Partial { get; set; }

    /// <summary>Rows with too few answers for a score, including the blank ones.</summary>
    public long Unanswered { get; set; }

    /// <summary>Rows with no answer at all, such as those of a study's other visits and forms.</summary>
    public long Blank { get; set; }

    /// <summary>Rows with a bad cell.</summary>
    public long Refused { get; private set; }

    /// <summary>The reasons for the first refusals.</summary>
    public List<string> Examples { get; } = [];

    public void Refuse(string reason)
    {
        if (Refused++ < MostExamples)
        {
            Examples.Add(reason);
        }
    }

    /// <summary>Adds the counts of rows that were scored apart.</summary>
    public void Add(SetSummary other)
    {
        Scored += other.Scored;
        Partial += other.Partial;
        Unanswered += other.Unanswered;
        Blank += other.Blank;
    }

    /// <param name="Number">From 1.</param>
    public sealed record Column(int Number, string Name, string Meaning);
}
