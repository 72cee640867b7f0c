using System.Globalization;
using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Codings;

/// <summary>How a file numbers its answers: as the instrument does, unless the user says otherwise.</summary>
internal sealed class FileCoding
{
    private readonly Instrument instrument;

    public FileCoding(Instrument instrument, string? name)
    {
        this.instrument = instrument;
        Name = name;
        ByItem = new AnswerCodes[instrument.Items.Count];
        var longest = instrument.Items[0].Codes;
        foreach (var item in instrument.Items)
        {
            ByItem[item.Index] = item.Codes;
            longest = item.Codes.Count > longest.Count ? item.Codes : longest;
        }

        Widest = longest;
        if (name is null)
        {
            return;
        }

        // A file of sums may be named for their range instead, as 12-60.
        var codings = instrument.Files.Codings;
        name = codings.Keys.FirstOrDefault(key => name == SumRange(codings[key].Codes)) ?? name;
        if (codings.TryGetValue(name, out var known))
        {
            Widest = known.Codes;
            for (var item = 0; item < ByItem.Length; item++)
            {
                ByItem[item] = Widest;
            }

            Description = known.Description;
            return;
        }

        var given = ParseRange(name) ?? default;
        if (given.Count != longest.Count || instrument.Items.Any(item => item.Codes.Lowest != longest.Lowest))
        {
            throw TableException.Usage(
                "coding",
                $"--coding: {Problem.Quote(name)} does not fit {instrument.Id}. Give the "
                    + $"numbers that stand for {longest.Lowest} and {longest.Highest}, such as "
                    + $"{longest.Lowest + 1}-{longest.Highest + 1}."
            );
        }

        for (var item = 0; item < ByItem.Length; item++)
        {
            ByItem[item] = Recoded(ByItem[item]);
        }

        Widest = Recoded(longest);
        Description = $"{given.First} stands for {longest.Lowest}, and {given.Last} for {longest.Highest}";

        string SumRange(AnswerCodes codes) =>
            codes.IsReversed ? $"{codes.Lowest * ByItem.Length}-{codes.Highest * ByItem.Length}" : "";

        AnswerCodes Recoded(AnswerCodes codes) => new(InFile(codes, codes.First), InFile(codes, codes.Last));

        int InFile(AnswerCodes codes, int code) =>
            given.Lowest + (given.IsReversed ? codes.Highest - code : code - codes.Lowest);
    }

    public AnswerCodes[] ByItem { get; }

    /// <summary>Whether the user gave the coding, in which case it is trusted.</summary>
    public bool IsDeclared => Name is not null;

    /// <summary>The name that <c>--coding</c> takes. Null if none was given.</summary>
    public string? Name { get; }

    /// <summary>The codes of the item that has the most.</summary>
    public AnswerCodes Widest { get; }

    /// <summary>Such as <c>--coding 1-5 for the original coding, 1 (best) to 5 (worst)</c>.</summary>
    public string Advice =>
        instrument.Files.Codings.ContainsKey(Name!)
            ? $"--coding {Name} for {Description}"
            : $"--coding {Name} if {Meaning}";

    private string Meaning
    {
        get
        {
            var item = instrument.Items.MaxBy(item => item.Codes.Count)!;
            var codes = ByItem[item.Index];
            var label = item.Options[codes.CategoryOf(codes.Lowest)].Label;
            return Cells.HasLetter(label) ? $"{codes.Lowest} stands for {Problem.Quote(label)}" : Description!;
        }
    }

    /// <summary>The coding in words. Null for the instrument's own coding.</summary>
    public string? Description { get; }

    /// <summary>Parses a range such as 1-5. Returns null for any other text.</summary>
    public static AnswerCodes? ParseRange(string text) =>
        text.IndexOf('-', Math.Min(1, text.Length)) is > 0 and var dash
        && ParseCode(text[..dash]) is { } first
        && ParseCode(text[(dash + 1)..]) is { } last
            ? new AnswerCodes(first, last)
            : null;

    /// <summary>
    /// The other codings that files of this instrument are likely to have: its named ones, its own reversed, and both
    /// ways round from one higher or one lower.
    /// </summary>
    public static List<FileCoding> Alternatives(Instrument instrument)
    {
        var own = new FileCoding(instrument, null);
        var (low, high) = (own.Widest.Lowest, own.Widest.Highest);

        // A -1 is a code for "not answered" far more often than an answer.
        var shifts =
            instrument.Items.Any(item => item.Codes.Lowest != low) || high > 990 || low < -990 ? 0
            : low == 0 ? 2
            : 3;
        var names = instrument.Files.Codings.Keys.ToList();
        for (var at = 0; at < shifts; at++)
        {
            var shift = at == 2 ? -1 : at;
            names.Add($"{low + shift}-{high + shift}");
            names.Add($"{high + shift}-{low + shift}");
        }

        List<FileCoding> codings = [own];
        foreach (var coding in names.Select(name => new FileCoding(instrument, name)))
        {
            if (!codings.Exists(other => instrument.Items.All(item => other.IsAlike(coding, item.Index))))
            {
                codings.Add(coding);
            }
        }

        return codings[1..];
    }

    private static int? ParseCode(string text) =>
        text.TrimStart('-') is { Length: >= 1 and <= 3 } digits
        && char.IsAsciiDigit(digits[0])
        && int.TryParse(text, NumberStyles.AllowLeadingSign, null, out var code)
            ? code
            : null;

    private bool IsAlike(FileCoding other, int item) =>
        ByItem[item].First == other.ByItem[item].First && ByItem[item].Last == other.ByItem[item].Last;
}
