using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Server.Exports;

/// <summary>What a codebook says of a column.</summary>
/// <param name="Type">text, number, date, time, or flag for true and false, or indicator for 1 and 0.</param>
internal sealed record ColumnMeaning(string Type, string Text = "")
{
    public (double Lowest, double Highest)? Range { get; init; }

    public Direction Direction { get; init; }

    /// <summary>Such as "0, worst | 1 | 2, best".</summary>
    public string? Answers { get; init; }

    public string? InstrumentId { get; init; }

    public string? Visit { get; init; }

    public static ColumnMeaning Of(Figure figure) =>
        new(figure.Choice is null ? "number" : "text", figure.Meaning)
        {
            Range = figure.Range,
            Direction = figure.Direction,
        };
}
