using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// A full KOOS or HOOS in a file, found by its codes. Its short forms must take their items by code: the full forms
/// ask about standing and stairs more than once, and their seven symptom items look like a numbered short form.
/// </summary>
internal sealed class FullForm
{
    private const int FewestCodes = 10;

    // Some exports number the stiffness items first, under names such as SY1. Those mark a full form, and are not read.
    private static readonly (string Code, int Count, string[] OtherCodes, string[] Scales)[] Subscales =
    [
        ("S", 7, [], ["symptom", "symptoms", "stiffness"]),
        ("P", 10, ["pain"], ["pain"]),
        ("A", 17, ["adl"], ["adl", "function"]),
        ("SP", 5, ["sport", "sportrec"], ["sport", "sportrec"]),
        ("Q", 4, ["qol"], ["qol"]),
        ("SY", 7, ["sym", "symptom", "symptoms"], []),
    ];

    private static readonly string[] Codes =
    [
        .. Subscales.SelectMany(scale => Enumerable.Range(1, scale.Count).Select(number => $"{scale.Code}{number}")),
    ];

    private static readonly string[] KneeOnly = ["S6", "S7", "SP5", "SY6", "SY7"];
    private static readonly string[] HipOnly = ["P10"];

    // Half the codes count as a whole set, which is enough to trust names such as koosp2.
    private static readonly NameIndex Index = new(Codes.Length / 2, [Names()]);

    private readonly ColumnGroup group;

    private FullForm(ColumnGroup group) => this.group = group;

    public IEnumerable<int> Columns => group.Members.Select(match => match.Column);

    public bool HasNoJoint => Joint is null;

    /// <summary>The form's joint. Null if its columns show neither joint, or both.</summary>
    private Joint? Joint =>
        (ColumnsOf(KneeOnly).Count > 0, ColumnsOf(HipOnly).Count > 0) switch
        {
            (true, false) => Joint.Knee,
            (false, true) => Joint.Hip,
            _ => null,
        };

    public static List<FullForm> In(IReadOnlyList<string> header, Func<int, bool> isAllowed) =>
        [
            .. ColumnGroups
                .Find(Index.Matches(header).FindAll(match => isAllowed(match.Column)), Index.ItemCount)
                .Where(IsFullForm)
                .SelectMany(group => group.SplitRepeats())
                .Select(group => new FullForm(group)),
        ];

    /// <summary>The codes in the order of the paper form.</summary>
    public static List<string> CodesInOrder(Joint joint) =>
        [.. Codes.TakeWhile(code => code != "SY1").Except(joint == Joint.Knee ? HipOnly : KneeOnly)];

    /// <summary>Whether numbered columns with this prefix are the full form's seven symptom items.</summary>
    public static bool NamesSymptoms(string prefix) =>
        new SplitName(prefix).Words is [.., "s" or "sy" or "sym" or "symptom" or "symptoms" or "kooss"];

    /// <summary>The columns of a short form's items, each item by its position.</summary>
    public ColumnGroup ShortForm(KnownForm form) =>
        new(
            [
                .. from match in @group.Members
                let item = Array.IndexOf(form.FullFormCodes, Codes[match.Item])
                where item >= 0
                select match with
                {
                    Item = item,
                },
            ],
            group.Prefix,
            group.Suffix
        );

    public List<int> ColumnsOnlyOf(Joint joint) => ColumnsOf(joint == Joint.Knee ? KneeOnly : HipOnly);

    /// <summary>Why a short form cannot be taken from it.</summary>
    public TableException ShortFormError(Instrument instrument, KnownForm form, List<Item> absent)
    {
        if (Joint == form.Joint.Other)
        {
            return new(
                Joint == Joint.Hip
                    ? $"these columns are a full HOOS, which is for hips, and {instrument.Id} is for knees. "
                        + "Use hoos-jr."
                    : $"these columns are a full KOOS, which is for knees, and {instrument.Id} is for hips. "
                        + "Use koos-jr or koos-ps."
            );
        }

        var needed = absent.Select(item => $"{form.FullFormCodes[item.Index]} ({item.Label.ToLowerInvariant()})");
        var caution = absent.Exists(item => form.FullFormCodes[item.Index] == "S6")
            ? " It is the sixth symptom item on the form, and the first in some exports."
            : "";
        return new(
            $"these columns are from a full form, and {instrument.Id} needs {Problem.List(needed)}, which none is "
                + $"named for.{caution} If it is there under another name, pass --map {absent[0].Id}=COLUMN.",
            "map"
        );
    }

    private static bool IsFullForm(ColumnGroup group) =>
        group.ItemCount >= FewestCodes
        && group.Members.DistinctBy(match => Codes[match.Item].TrimEnd("0123456789".ToCharArray())).Count() > 1;

    private static IEnumerable<(string Name, int Item)> Names() =>
        from scale in Subscales
        from number in Enumerable.Range(1, scale.Count)
        from name in scale.OtherCodes.Append(scale.Code).Concat(scale.Scales.Select(name => $"{name} {scale.Code}"))
        select ($"{name}{number}", Array.IndexOf(Codes, $"{scale.Code}{number}"));

    private List<int> ColumnsOf(string[] codes) =>
        [.. group.Members.Where(match => codes.Contains(Codes[match.Item])).Select(match => match.Column)];
}
