using System.Text.RegularExpressions;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers;

/// <summary>How a file numbers its answers: as the instrument does, unless the user says otherwise.</summary>
internal sealed partial class FileCoding
{
    private readonly Instrument instrument;

    public FileCoding(Instrument instrument, string? name)
    {
        this.instrument = instrument;
        IsDeclared = name is not null;
        ByItem = [.. instrument.Items.Select(item => item.Codes)];
        if (name is null)
        {
            return;
        }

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

        int InFile(AnswerCodes codes, int code) =>
            given.Lowest + (given.IsReversed ? codes.Highest - code : code - codes.Lowest);
    }

    public AnswerCodes[] ByItem { get; }

    /// <summary>By the user, whose word is not second-guessed.</summary>
    public bool IsDeclared { get; }

    /// <summary>Null for the instrument's own.</summary>
    public string? Description { get; }

    /// <summary>Reads A-B.</summary>
    public static AnswerCodes? ParseRange(string text) =>
        Range().Match(text) is { Success: true, Groups: var ends }
            ? new AnswerCodes(int.Parse(ends[1].Value, null), int.Parse(ends[2].Value, null))
            : null;

    /// <summary>What to pass for a file whose codes are one above (+1) or one below (-1) the instrument's.</summary>
    public string Advice(int shift)
    {
        var own = instrument.Items.Select(item => item.Codes).MaxBy(codes => codes.Count);
        var known = instrument
            .Files.Codings.Where(coding => coding.Value.Codes.Lowest == own.Lowest + shift)
            .Select(coding => $"--coding {coding.Key} for {coding.Value.Description}")
            .ToList();
        return known.Count > 0 ? string.Join(", or ", known) : $"--coding {own.Lowest + shift}-{own.Highest + shift}";
    }

    [GeneratedRegex("^(-?[0-9]{1,3})-(-?[0-9]{1,3})$")]
    private static partial Regex Range();
}
