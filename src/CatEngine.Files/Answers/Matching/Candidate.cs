namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// Columns that may be a set of the instrument's items, before it is decided whether they are scored.
/// </summary>
/// <param name="Fault">Why they cannot be scored, if they cannot.</param>
/// <param name="IsOtherForm">Whether the fault is that they belong to another questionnaire.</param>
internal sealed record Candidate(ItemColumns Set, TableException? Fault = null, bool IsOtherForm = false)
{
    public int ItemCount => Set.Columns.Count();
}
