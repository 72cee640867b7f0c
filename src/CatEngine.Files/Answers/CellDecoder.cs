using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Answers;

/// <summary>Reads a cell as one of an item's categories, from its code or its label.</summary>
internal sealed class CellDecoder
{
    public const int Invalid = -2;

    private readonly Instrument instrument;
    private readonly MissingMarks missing;

    // A label that two languages give to different answers maps to Invalid.
    private readonly Dictionary<string, int>?[] labelsByItem;

    public CellDecoder(Instrument instrument, AnswerOptions options)
    {
        this.instrument = instrument;
        Coding = new FileCoding(instrument, options.Coding);
        missing = new MissingMarks(instrument.Files.MissingCodes, options.Missing);
        labelsByItem = new Dictionary<string, int>[instrument.Items.Count];
        foreach (var mark in options.Missing)
        {
            if (instrument.Items.FirstOrDefault(item => Decode(item.Index, mark) >= 0) is { } item)
            {
                throw TableException.Usage(
                    "missing",
                    $"--missing: {Problem.Quote(mark)} is an answer to {item.Id}. "
                        + "If the file codes its answers otherwise, pass --coding too."
                );
            }
        }
    }

    public FileCoding Coding { get; }

    /// <summary>A category, <see cref="Answer.None"/> or <see cref="Invalid"/>.</summary>
    public int Decode(int item, ReadOnlySpan<char> cell)
    {
        var codes = Coding.ByItem[item];
        if (cell is [>= '0' and <= '9'] && codes.CategoryOf(cell[0] - '0') is >= 0 and var common)
        {
            return common;
        }

        cell = cell.Clean();
        var category =
            cell.IsEmpty ? -1
            : cell.TryNumber(out var number) ? (double.IsInteger(number) ? codes.CategoryOf((int)number) : -1)
            : (labelsByItem[item] ??= Labels(instrument.Items[item])).GetValueOrDefault(LabelKey(cell.ToString()), -1);
        return category >= 0 ? category
            : missing.Include(cell) ? Answer.None
            : Invalid;
    }

    /// <summary>+1 for a number just above an item's codes, -1 for one just below, else 0.</summary>
    public int Overshoot(int item, ReadOnlySpan<char> cell) =>
        !cell.Clean().TryNumber(out var number) ? 0
        : number == Coding.ByItem[item].Highest + 1 ? 1
        : number == Coding.ByItem[item].Lowest - 1 ? -1
        : 0;

    /// <summary>What is wrong with an invalid cell, and how to mend it.</summary>
    public string Explain(int item, ReadOnlySpan<char> cell)
    {
        var codes = Coding.ByItem[item];
        var text = cell.Clean();
        if (!text.TryNumber(out var number))
        {
            return $"{Problem.Quote(text)} is not one of {codes} or an answer's label. Correct it or, if it means "
                + "\"not answered\", pass it as --missing.";
        }

        return !double.IsInteger(number) ? $"{text} is not a whole number. Give one of {codes}."
            : Overshoot(item, cell) is not 0 and var shift && !Coding.IsDeclared
                ? $"{text} is outside {codes}. Correct it or, if the whole file is coded so, pass "
                    + $"{Coding.Advice(shift)}."
            : $"{text} is outside {codes}. Correct it or, if it means \"not answered\", pass --missing {number}.";
    }

    private static string LabelKey(string label) =>
        string.Join(' ', label.Replace('’', '\'').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .ToLowerInvariant();

    private Dictionary<string, int> Labels(Item item) =>
        instrument
            .Wording.Values.SelectMany(language => language[item.Index].Options.Index())
            .Concat(item.Options.Select(option => option.Label).Index())
            .Select(label => (Key: LabelKey(label.Item), Category: label.Index))
            .Distinct()
            .GroupBy(label => label.Key)
            .ToDictionary(same => same.Key, same => same.Count() == 1 ? same.First().Category : Invalid);
}
