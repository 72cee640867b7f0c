using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// A full KOOS or HOOS in a file, found by its codes. Its short forms must take their items by code: the full forms
/// ask about standing and stairs more than once, and their seven symptom items look like a numbered short form.
/// </summary>
internal sealed class FullForm
{
    private const int FewestCodes = 10;
    private const int SmallestSubscale = 4;

    // Some exports number the stiffness items first, under names such as SY1. See SymptomNumbers.
    private static readonly (string Code, int Count, string[] OtherCodes, string[] Scales)[] Subscales =
    [
        ("S", 7, [], ["symptom", "symptoms", "stiffness"]),
        ("P", 10, ["pain"], ["pain"]),
        ("A", 17, ["adl"], ["adl", "function"]),
        ("SP", 5, ["sport", "sportrec"], ["sport", "sportrec"]),
        ("Q", 4, ["qol", "ql"], ["qol"]),
        ("SY", 7, ["sym", "symptom", "symptoms"], []),
    ];

    private static readonly string[] Codes =
    [
        .. Subscales.SelectMany(scale => Enumerable.Range(1, scale.Count).Select(number => $"{scale.Code}{number}")),
    ];

    private static readonly string[] KneeOnly = ["S6", "S7", "SP5", "SY6", "SY7"];
    private static readonly string[] HipOnly = ["P10"];

    // Half the codes count as a whole set, which is enough to trust names such as koosp2.
    private static readonly NameIndex Index = new(Codes.Length / 2, [Names(isPlain: true), Names(isPlain: false)]);

    private readonly ColumnGroup group;
    private readonly List<string> unreadSymptoms;

    private FullForm(ColumnGroup found, IReadOnlyList<string> header, string? order)
    {
        var symptoms = found.Members.FindAll(match => Codes[match.Item] is ['S', not 'P', ..]);
        var numbers = SymptomNumbers.OnForm(
            [.. symptoms.Select(match => (Codes[match.Item], header[match.Column]))],
            order
        );
        unreadSymptoms = numbers is null ? symptoms.ConvertAll(match => header[match.Column]) : [];
        var renumbered = symptoms.Select(
            (match, at) =>
                match with
                {
                    Item = numbers is null ? Array.IndexOf(Codes, $"SY{Codes[match.Item][^1]}") : numbers[at] - 1,
                }
        );
        group = new(
            [.. found.Members.Except(symptoms).Concat(renumbered).OrderBy(match => match.Column)],
            found.Prefix,
            found.Suffix
        );
    }

    /// <summary>Whether it has symptom columns whose numbering is not known.</summary>
    public bool HasUnreadSymptoms => unreadSymptoms.Count > 0;

    public IEnumerable<int> Columns => group.Members.Select(match => match.Column);

    /// <summary>The form's joint. Null if its columns show neither joint, or both.</summary>
    public Joint? Joint =>
        (ColumnsOf(KneeOnly).Count > 0, ColumnsOf(HipOnly).Count > 0) switch
        {
            (true, false) => Joint.Knee,
            (false, true) => Joint.Hip,
            _ => null,
        };

    public static List<FullForm> In(
        IReadOnlyList<string> header,
        Func<int, bool> isAllowed,
        KnownForm wanted,
        string? order
    )
    {
        var groups = ColumnGroups
            .Find(Index.Matches(header).FindAll(match => isAllowed(match.Column)), Index.ItemCount)
            .ToList();

        // A file for the full form itself may hold a single subscale.
        var found =
            groups.FindAll(IsFullForm) is var several && (several.Count > 0 || !wanted.IsFullForm)
                ? several
                : groups.FindAll(group => group.ItemCount >= SmallestSubscale);
        return
        [
            .. found
                .SelectMany(group => group.SplitRepeats())
                .Select(group => new FullForm(group, header, wanted.IsFullForm ? order : null)),
        ];
    }

    /// <summary>The codes in the order of the paper form.</summary>
    public static List<string> CodesInOrder(Joint joint) =>
        [.. Codes.TakeWhile(code => code != "SY1").Except(joint == Joint.Knee ? HipOnly : KneeOnly)];

    /// <summary>The columns that only start like a subscale's, such as Q1 to Q4 among Q1 to Q12.</summary>
    public static HashSet<int> InLongerRuns(Table table) =>
        [
            .. from run in NumberedColumns.Find(table, fewest: 5)
            from scale in Subscales
            where
                new SplitName(run.Prefix).Words is [.., var last]
                && last.Equals(scale.Code, StringComparison.OrdinalIgnoreCase)
                && run.Members[^1].Item > scale.Count
            from match in run.Members
            select match.Column,
        ];

    /// <summary>The items of each subscale of which some, but not all, are absent.</summary>
    public static List<Item> OfBrokenSubscales(Instrument instrument, List<Item> absent) =>
        absent.FindAll(item => instrument.Items.Except(absent).Any(other => Letters(other.Id) == Letters(item.Id)));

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
                        + $"Use {TwinOf(instrument)}."
                    : $"these columns are a full KOOS, which is for knees, and {instrument.Id} is for hips. "
                        + $"Use {TwinOf(instrument)}."
            );
        }

        if (form.IsFullForm && HasUnreadSymptoms)
        {
            return new(
                $"the symptoms are numbered as in {Problem.Quote(unreadSymptoms[0])}. "
                    + "Some exports put the two stiffness "
                    + "items first, and the form has them last. Pass --order stiffness-first or --order questionnaire.",
                "order"
            );
        }

        var needed = absent.Select(item => $"{form.FullFormCodes[item.Index]} ({item.Label.ToLowerInvariant()})");
        var caution = absent.Exists(item => form.FullFormCodes[item.Index] == "S6")
            ? " It is the sixth symptom item on the form, and the first in some exports."
            : "";
        return new(
            $"these columns{(group.Label.Length > 0 ? $" ({group.Label.Trim()})" : "")} have a full form's "
                + $"codes, and {instrument.Id} needs {Problem.List(needed)}, which none is "
                + $"named for.{caution} If it is there under another name, pass --map {absent[0].Id}=COLUMN."
                + (
                    Library.IsReserved(form.Id)
                        ? ""
                        : " If the items are numbered in another way, and stand in the form's order, "
                            + "pass --columns FIRST:LAST --order questionnaire."
                ),
            "map"
        );
    }

    private static string TwinOf(Instrument instrument) => (instrument.Id[0] == 'k' ? "h" : "k") + instrument.Id[1..];

    private static string Letters(string code) => code.TrimEnd("0123456789".ToCharArray());

    private static bool IsFullForm(ColumnGroup group) =>
        group.ItemCount >= FewestCodes && group.Members.DistinctBy(match => Letters(Codes[match.Item])).Count() > 1;

    /// <summary>Plain names win, since "Symptoms1" is also "symptom S1" run together.</summary>
    private static IEnumerable<NameIndex.ItemName> Names(bool isPlain) =>
        from scale in Subscales
        from number in Enumerable.Range(1, scale.Count)
        from name in isPlain ? scale.OtherCodes.Append(scale.Code) : scale.Scales.Select(name => $"{name} {scale.Code}")
        select new NameIndex.ItemName($"{name}{number}", Array.IndexOf(Codes, $"{scale.Code}{number}"));

    private List<int> ColumnsOf(string[] codes) =>
        [.. group.Members.Where(match => codes.Contains(Codes[match.Item])).Select(match => match.Column)];
}
