namespace CatEngine.Files.Scoring;

/// <summary>What was done with a file.</summary>
/// <param name="Format">How the file was read.</param>
/// <param name="Method">What gave the results, and which way they run.</param>
/// <param name="RowsLeftOut">The number of rows that the user's conditions left out.</param>
internal sealed record FileSummary(
    string Format,
    string Method,
    IReadOnlyList<SetSummary> Sets,
    long RowsLeftOut,
    IReadOnlyList<string> Warnings
)
{
    public bool HasRefusals => Sets.Any(set => set.Refused > 0);
}
