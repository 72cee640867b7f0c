namespace CatEngine.Files.Answers.Codings;

/// <summary>A reason to think that a file is not in the instrument's own coding.</summary>
/// <param name="Rivals">The codings that it may be in, the likeliest first. They all use the same numbers.</param>
/// <param name="Evidence">In words.</param>
/// <param name="Refuses">Whether it is strong enough to give no scores at all.</param>
internal sealed record CodingDoubt(List<FileCoding> Rivals, string Evidence, bool Refuses)
{
    /// <summary>A number in the file that the rivals lack, and that must then mean "not answered".</summary>
    public int? MissingCode { get; init; }

    /// <summary>A number that may instead mean "not answered", in a file that is in the instrument's own coding.</summary>
    public int? SpareCode { get; init; }

    /// <param name="scope">Options to pass as well, or empty.</param>
    public string Advice(string scope) =>
        string.Join(
            ", or ",
            Rivals.Select(coding => $"{scope}{(MissingCode is null ? "" : $"--missing {MissingCode} ")}{coding.Advice}")
        );
}
