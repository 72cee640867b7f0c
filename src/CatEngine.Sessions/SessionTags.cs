namespace CatEngine.Sessions;

/// <summary>What the caller says about a session. None of it affects the score.</summary>
/// <param name="RequestHash">
/// A hash of the start request, to tell a retry from a different request with the same id.
/// </param>
internal sealed record SessionTags(
    string? Language,
    string? ExternalId,
    IReadOnlyDictionary<string, string> Labels,
    string? RequestId,
    string? RequestHash
)
{
    public const int MaxLabels = 32;
    public const int MaxNameLength = 64;
    public const int MaxTextLength = 256;
    public const int MaxReasonLength = 1000;

    /// <exception cref="InvalidInputException">Something is too long, or holds a control character.</exception>
    public void Check()
    {
        var problems = new List<Problem>();
        CheckText("externalId", ExternalId, MaxTextLength, problems);
        CheckText("requestId", RequestId, MaxTextLength, problems);
        if (Labels.Count > MaxLabels)
        {
            problems.Add(new("labels", $"there are {Labels.Count}; give at most {MaxLabels}."));
        }

        foreach (var (name, value) in Labels.Take(MaxLabels))
        {
            if (name.Length is 0 or > MaxNameLength || name.Contains('=') || name.Any(char.IsControl))
            {
                problems.Add(
                    new(
                        "labels",
                        $"{Problem.Quote(name)} cannot be a label's name. Use 1 to {MaxNameLength} "
                            + "characters, without '='."
                    )
                );
            }
            else
            {
                CheckText($"labels.{name}", value, MaxTextLength, problems);
            }
        }

        InvalidInputException.ThrowIfAny(problems);
    }

    public static void CheckReason(string reason, List<Problem> problems)
    {
        problems.Require(!string.IsNullOrWhiteSpace(reason), "reason", "is missing. Say why, for the audit trail.");
        CheckText("reason", reason.ReplaceLineEndings(" "), MaxReasonLength, problems);
    }

    public static void CheckText(string field, string? text, int maxLength, List<Problem> problems)
    {
        if (text is not null && (text.Length > maxLength || text.Any(char.IsControl)))
        {
            problems.Add(new(field, $"must be at most {maxLength} characters, with no control characters."));
        }
    }
}
