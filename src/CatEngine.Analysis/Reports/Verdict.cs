namespace CatEngine.Analysis.Reports;

/// <summary>One assumption, judged against its threshold.</summary>
/// <param name="Passes">Null where the data cannot tell.</param>
internal sealed record Verdict(string Question, bool? Passes, string Found, string Threshold)
{
    public const string Pass = "pass";
    public const string Fail = "FAIL";
}
