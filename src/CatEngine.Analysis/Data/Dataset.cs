namespace CatEngine.Analysis.Data;

/// <summary>A file's answers, with what the user should know about how they were read.</summary>
internal sealed record Dataset(ResponseMatrix Answers, IReadOnlyList<string> Remarks, IReadOnlyList<string> Warnings);
