using CatEngine.Files.Answers;
using CatEngine.Files.Reading;
using CatEngine.Files.Writing;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Files.Scoring;

/// <summary>Scores from a column of raw sums, by the cross-walk.</summary>
internal sealed class SumScores : ResultColumns
{
    private readonly Table table;
    private readonly int column;
    private readonly Crosswalk crosswalk;
    private readonly FileCoding coding;
    private readonly AnswerCodes sums;
    private readonly MissingMarks missing;
    private readonly ScoreCells cells;
    private readonly Posterior? posterior;

    // Sums that only a file coded one higher could hold, and sums that it could not.
    private long onlyShifted,
        onlyOwn;

    public SumScores(AnswerFile file, Instrument instrument, int column, ScoringOptions options)
    {
        table = file.Table;
        this.column = column;
        crosswalk = instrument.CrosswalkWithout(file.Excluded);
        coding = file.Decoder.Coding;
        var codes = crosswalk.Items.Select(item => coding.ByItem[item.Index]).ToList();
        var lowest = codes.Sum(item => item.Lowest);
        var highest = lowest + crosswalk.Highest - crosswalk.Lowest;
        var isTurned = codes[0].IsReversed != crosswalk.Items[0].Codes.IsReversed;
        sums = isTurned ? new AnswerCodes(highest, lowest) : new AnswerCodes(lowest, highest);

        // Not the instrument's own missing codes: 9 is a real sum.
        missing = new MissingMarks([], options.Answers.Missing);
        cells = new ScoreCells(table, instrument, options, "", fromItems: false);
        posterior = instrument.Quadrature is { } quadrature ? new Posterior(quadrature) : null;
        Summary = new SetSummary("", [(column + 1, table.Header[column], $"the raw sum, {sums}")])
        {
            ScoreColumn = cells.MainName,
        };
    }

    public override IReadOnlyList<string> Names => cells.Names;

    public override SetSummary Summary { get; }

    /// <summary>Names that can only mean the raw sum. A fixed form's "score" is more often its 0-100 result.</summary>
    public static string[] NamesFor(Instrument instrument) =>
        [
            .. from name in (string[])["sum", "sum score", "raw", "raw score", "raw sum", "total", "total score"]
            from prefix in (string[])["", instrument.Id]
            select prefix + name,
            .. instrument.IsFixedForm || instrument.Files.Codings.Count == 0
                ? []
                : (string[])[instrument.Id, $"{instrument.Id} score", instrument.Title, "score"],
        ];

    protected override void Write(TableWriter writer)
    {
        var cell = table[column].Clean();
        var problem = table.ShapeProblem();
        if (problem is null && missing.Include(cell))
        {
            Summary.Unanswered++;
            cells.Write(writer, null, "no sum", null);
            return;
        }

        var sum = 0;
        if ((problem ?? Read(cell, out sum)) is { } reason)
        {
            Summary.Refuse(reason);
            cells.Write(writer, null, reason, null);
            return;
        }

        if (cells.WantsDraws)
        {
            crosswalk.SetTo(sum, posterior!);
        }

        Summary.Scored++;
        cells.Write(writer, crosswalk[sum], null, posterior);
    }

    protected override IEnumerable<string> Finish() =>
        coding.IsDeclared || onlyShifted <= onlyOwn
            ? []
            : throw new TableException(
                $"the sums look as if they run from {sums.Lowest + crosswalk.Items.Count} to "
                    + $"{sums.Highest + crosswalk.Items.Count}, not {sums}: "
                    + $"{onlyShifted} are above {sums.Highest}. Nothing was scored. Pass {coding.Advice(1)}. "
                    + "If those cells are slips, "
                    + $"pass --coding {coding.ByItem.MaxBy(codes => codes.Count)}.",
                "coding"
            );

    private string? Read(ReadOnlySpan<char> cell, out int sum)
    {
        sum = 0;
        if (!cell.TryNumber(out var number) || !double.IsInteger(number))
        {
            return $"{table.Place(column)}: {Problem.Quote(cell)} is not a whole number. Only the sum of a complete form "
                + "can be scored: for one with gaps, score the items.";
        }

        onlyShifted += number > sums.Highest && number <= sums.Highest + crosswalk.Items.Count ? 1 : 0;
        onlyOwn += number >= sums.Lowest && number < sums.Lowest + crosswalk.Items.Count ? 1 : 0;
        if (sums.CategoryOf((int)number) is not (>= 0 and var total))
        {
            return $"{table.Place(column)}: {cell} is outside {sums}. Correct it or, if it means \"no score\", pass --missing {number}.";
        }

        sum = crosswalk.Lowest + total;
        return posterior is not null && crosswalk[sum].Estimate is null
            ? $"{table.Place(column)}: the model makes a sum of {cell} all but impossible. Check it."
            : null;
    }
}
