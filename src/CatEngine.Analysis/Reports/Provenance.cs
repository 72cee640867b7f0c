namespace CatEngine.Analysis.Reports;

/// <summary>What a reader needs to make a report again, and what its author was warned of.</summary>
/// <param name="CommandLine">Ready to paste into a shell.</param>
/// <param name="Files">The files that were read.</param>
/// <param name="Remarks">How many rows the files gave, and how they were read.</param>
/// <param name="Seed">Null for a command that takes no seed from the user.</param>
internal sealed record Provenance(
    string CommandLine,
    IReadOnlyList<string> Files,
    IReadOnlyList<string> Remarks,
    ulong? Seed,
    IReadOnlyList<string> Warnings
)
{
    public IEnumerable<(string Name, string Value)> Facts =>
        [
            ("Command", CommandLine),
            .. Files.Select(file => ("File", file)),
            .. Remarks.Select(remark => ("Read", remark)),
            ("Seed", Seed is { } seed ? $"{seed}" : "none needed: the result is the same on every run"),
            ("Version", $"CatEngine {typeof(Provenance).Assembly.GetName().Version!.ToString(3)}"),
        ];
}
