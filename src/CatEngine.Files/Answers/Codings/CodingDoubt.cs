namespace CatEngine.Files.Answers.Codings;

/// <summary>A reason to think that a file is not in the instrument's own coding.</summary>
/// <param name="Rivals">The codings that it may be in, the likeliest first. They all use the same numbers.</param>
/// <param name="Evidence">In words.</param>
/// <param name="Refuses">Whether it is strong enough to give no scores at all.</param>
internal sealed record CodingDoubt(List<FileCoding> Rivals, string Evidence, bool Refuses)
{
    /// <param name="scope">Options to pass as well, or empty.</param>
    public string Advice(string scope) => string.Join(", or ", Rivals.Select(coding => scope + coding.Advice));
}
