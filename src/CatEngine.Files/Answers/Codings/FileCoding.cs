using System.Text.RegularExpressions;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Codings;

/// <summary>How a file numbers its answers: as the instrument does, unless the user says otherwise.</summary>
internal sealed partial class FileCoding
{
    private readonly Instrument instrument;

    public FileCoding(Instrument instrument, string? name)
    {
        this.instrument = instrument;
        Name = name;
        ByItem = [.. instrument.Items.Select(item => item.Codes)];
        if (name is null)
        {
            return;
        }

        // A file of sums may be named for their range instead, as 12-60.
        name = instrument.Files.Codings.FirstOrDefault(known => name == SumRange(known.Value.Codes)).Key ?? name;
        if (instrument.Files.Codings.TryGetValue(name, out var known))
        {
            Array.Fill(ByItem, known.Codes);
            Description = known.Description;
            return;
        }

        var longest = ByItem.MaxBy(codes => codes.Count);
        var given = ParseRange(name) ?? default;
        if (given.Count != longest.Count || ByItem.Any(codes => codes.Lowest != longest.Lowest))
        {
            throw TableException.Usage(
                "coding",
                $"--coding: {Problem.Quote(name)} does not fit {instrument.Id}. Give the "
                    + $"numbers that stand for {longest.Lowest} and {longest.Highest}, such as "
                    + $"{longest.Lowest + 1}-{longest.Highest + 1}."
            );
        }

        ByItem = [.. ByItem.Select(codes => new AnswerCodes(InFile(codes, codes.First), InFile(codes, codes.Last)))];
        Description = $"{given.First} stands for {longest.Lowest}, and {given.Last} for {longest.Highest}";

        string SumRange(AnswerCodes codes) =>
            codes.IsReversed ? $"{codes.Lowest * ByItem.Length}-{codes.Highest * ByItem.Length}" : "";

        int InFile(AnswerCodes codes, int code) =>
            given.Lowest + (given.IsReversed ? codes.Highest - code : code - codes.Lowest);
    }

    public AnswerCodes[] ByItem { get; }

    /// <summary>Whether the user gave the coding, in which case it is trusted.</summary>
    public bool IsDeclared => Name is not null;

    /// <summary>The name that <c>--coding</c> takes. Null if none was given.</summary>
    public string? Name { get; }

    /// <summary>The codes of the item that has the most.</summary>
    public AnswerCodes Widest => ByItem.MaxBy(codes => codes.Count);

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
            return label.Any(char.IsLetter) ? $"{codes.Lowest} stands for {Problem.Quote(label)}" : Description!;
        }
    }

    /// <summary>The coding in words. Null for the instrument's own coding.</summary>
    public string? Description { get; }

    /// <summary>Parses a range such as 1-5. Returns null for any other text.</summary>
    public static AnswerCodes? ParseRange(string text) =>
        Range().Match(text) is { Success: true, Groups: var ends }
            ? new AnswerCodes(int.Parse(ends[1].Value, null), int.Parse(ends[2].Value, null))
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
        int[] shifts =
            own.ByItem.Any(codes => codes.Lowest != low) || high > 990 || low < -990 ? []
            : low == 0 ? [0, 1]
            : [0, 1, -1];
        return
        [
            .. instrument
                .Files.Codings.Keys.Concat(
                    shifts.SelectMany(shift =>
                        (string[])[$"{low + shift}-{high + shift}", $"{high + shift}-{low + shift}"]
                    )
                )
                .Select(name => new FileCoding(instrument, name))
                .Prepend(own)
                .DistinctBy(coding => string.Join(',', coding.ByItem.Select(codes => (codes.First, codes.Last))))
                .Skip(1),
        ];
    }

    [GeneratedRegex("^(-?[0-9]{1,3})-(-?[0-9]{1,3})$")]
    private static partial Regex Range();
}
