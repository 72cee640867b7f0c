namespace CatEngine.Analysis.Reports;

/// <summary>One assumption, judged against its threshold.</summary>
/// <param name="Passes">Null where the data cannot tell.</param>
internal sealed record Verdict(string Question, bool? Passes, string Found, string Threshold)
{
    public const string Pass = "pass";
    public const string Fail = "FAIL";
    public const string Unjudged = "cannot be judged";

    /// <param name="doubt">Why the data cannot tell, if they cannot.</param>
    public static Verdict Of(string question, bool passes, string found, string threshold, string? doubt = null) =>
        doubt is null ? new(question, passes, found, threshold) : new(question, null, $"{found}; {doubt}", threshold);

    public static string InWords(bool? passes) =>
        passes switch
        {
            true => Pass,
            false => Fail,
            null => Unjudged,
        };
}
