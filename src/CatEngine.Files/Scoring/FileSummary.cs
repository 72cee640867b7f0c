namespace CatEngine.Files.Scoring;

/// <summary>What was done with a file.</summary>
/// <param name="Format">How it was read.</param>
/// <param name="Method">What gave the results, and which way they run.</param>
/// <param name="RowsLeftOut">By the user's conditions.</param>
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
