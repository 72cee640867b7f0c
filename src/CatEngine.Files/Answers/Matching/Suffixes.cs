namespace CatEngine.Files.Answers.Matching;

/// <summary>What the text after the items' names says about a set of columns.</summary>
internal static class Suffixes
{
    private static readonly string[] OtherData =
        "comment comments note notes text label labels factor time timestamp date duration missing imputed flag change diff delta r rev reversed".Split(
            ' '
        );

    private static readonly string[] Fillers =
        "score scores value code raw num numeric answer response item q oks ohs koos hoos jr ps".Split(' ');

    /// <summary>Whether the columns, beside another set, hold something about its answers, as pain_comment does.</summary>
    public static bool MarksOtherData(string suffix) =>
        new SplitName(suffix).Words is [.., var last] && OtherData.Contains(last);

    /// <summary>Whether it names no visit or side: "_score", the range of the codes, such as " (0-4)", or a sentence.</summary>
    public static bool SaysNothing(string suffix) =>
        suffix.Contains('?')
        || new SplitName(suffix).Words.Except(Fillers).ToList() is [] or ["0", "4"] or ["1", "5"] or { Count: > 4 };
}
