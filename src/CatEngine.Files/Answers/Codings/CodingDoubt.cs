namespace CatEngine.Files.Answers.Codings;

/// <summary>A reason to think that a file is not in the instrument's own coding.</summary>
/// <param name="LikelyCodings">
/// The codings that it may be in, the likeliest first. They all use the same numbers.
/// </param>
/// <param name="Evidence">The reason, in words.</param>
/// <param name="Refuses">Whether the evidence is strong enough to give no scores at all.</param>
internal sealed record CodingDoubt(List<FileCoding> LikelyCodings, string Evidence, bool Refuses)
{
    /// <summary>A number in the file that the likely codings lack, and that must then mean "not answered".</summary>
    public int? MissingCode { get; init; }

    /// <summary>
    /// A number that may instead mean "not answered", in a file that is in the instrument's own coding.
    /// </summary>
    public int? PossibleMissingCode { get; init; }

    /// <param name="scope">Options to pass as well, or empty.</param>
    public string Advice(string scope) =>
        string.Join(
            ", or ",
            LikelyCodings.Select(coding =>
                $"{scope}{(MissingCode is null ? "" : $"--missing {MissingCode} ")}{coding.Advice}"
            )
        );
}
