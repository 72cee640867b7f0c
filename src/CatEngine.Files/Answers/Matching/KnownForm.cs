using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// What is known about the files that hold a built-in questionnaire. It is kept here, not in the instrument's file,
/// because any change to that file is a new version of its scoring.
/// </summary>
/// <param name="Names">The words by which columns name this questionnaire.</param>
/// <param name="TwinId">The other joint's questionnaire, with which it shares topics.</param>
/// <param name="ShortFormCodes">For a short form: each item's code on the full KOOS or HOOS.</param>
internal sealed record KnownForm(string Id, Joint Joint, string[] Names, string? TwinId, string[] ShortFormCodes)
{
    private static readonly KnownForm[] All =
    [
        new("oks", Joint.Knee, ["oks", "oxford"], "ohs", []),
        new("ohs", Joint.Hip, ["ohs", "oxford"], "oks", []),
        new("koos-ps", Joint.Knee, ["koos", "ps"], null, ["A10", "A9", "A3", "A5", "SP4", "SP5", "SP1"]),
        new("koos-jr", Joint.Knee, ["koos", "jr"], null, ["S6", "P2", "P3", "P6", "P9", "A3", "A5"]),
        new("hoos-jr", Joint.Hip, ["hoos", "jr"], null, ["P5", "P10", "A3", "A5", "A12", "A14"]),
        new("hoos-ps", Joint.Hip, ["hoos", "ps"], null, ["A1", "A13", "A14", "SP2", "SP3"]),
        new("koos", Joint.Knee, ["koos"], null, []),
        new("hoos", Joint.Hip, ["hoos"], null, []),
        new("koos-12", Joint.Knee, ["koos"], null, Cells.WordsIn("P1 P5 P6 P8 A3 A4 A7 SP4 Q1 Q2 Q3 Q4")),
        new("hoos-12", Joint.Hip, ["hoos"], null, Cells.WordsIn("P1 P4 P5 P7 A3 A4 A7 SP4 Q1 Q2 Q3 Q4")),
    ];

    // Questionnaires that are given beside these. Several have as many items, with the same codes.
    private static readonly string[] Questionnaires = Cells.WordsIn(
        "oks ohs oxford koos hoos jr ps womac kss fjs sf vr eq phq gad hads promis oss oes shoulder elbow"
    );

    private static readonly string[] JoinedNames = ["koos", "hoos", "oks", "ohs"];

    public bool IsFullForm => Id is "koos" or "hoos";

    /// <summary>For any KOOS or HOOS: each item's code on the full form.</summary>
    public string[] FullFormCodes => field ??= IsFullForm ? [.. FullForm.CodesInOrder(Joint)] : ShortFormCodes;

    /// <summary>Finds a built-in questionnaire, or a user's calibration of its items. Otherwise returns null.</summary>
    public static KnownForm? Of(Instrument instrument) =>
        Array.Find(All, form =>
            form.Id == instrument.Id
            && (Library.IsReserved(form.Id) || Instrument.BuiltIn(form.Id).Version == instrument.Version)
        )
        ?? Array.Find(All, form =>
            form.TwinId is not null
            && instrument.Items.Count == 12
            && Instrument.BuiltIn(form.Id).Items.All(item => instrument.FindItem(item.Id) is not null)
        );

    /// <summary>
    /// Whether the text around a set's names says that it is another questionnaire, or the other joint's.
    /// </summary>
    public bool IsRuledOutBy(string label)
    {
        string[] words = [.. new SplitName(label).Words.SelectMany(SplitJoinedName)];
        var named = words.Where(Questionnaires.Contains).ToList();
        return Joint.Other.IsNamedBy(words)
            || (named.Except(Names).Any() && Names.Except(named).Except(["oxford"]).Any());
    }

    /// <summary>A quick test of a column's name, so that most files need not load the twin instrument.</summary>
    public bool MayNameTwinsItem(string name) =>
        name.Contains(Joint == Joint.Knee ? "sudden" : "kneeling", StringComparison.OrdinalIgnoreCase);

    /// <summary>Splits a joined lower-case name, such as "koosjr" or "oksq", into its two words.</summary>
    private static string[] SplitJoinedName(string word) =>
        Array.Find(JoinedNames, name => word.StartsWith(name, StringComparison.Ordinal)) is { } start
            ? [start, word[start.Length..]]
            : [word];
}
