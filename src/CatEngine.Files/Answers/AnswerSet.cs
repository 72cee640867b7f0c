using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Answers;

/// <summary>Reads one set of items from each row, and gathers the evidence of how the set is coded.</summary>
internal sealed class AnswerSet(Table table, Instrument instrument, ItemColumns columns, CellDecoder decoder)
{
    // How often each end of the scale was used, and how often the number just beyond it.
    private long lowest,
        highest,
        below,
        above,
        answers;
    private string? firstBelow,
        firstAbove;

    public ItemColumns Columns => columns;

    /// <summary>
    /// Fills a category, or <see cref="Answer.None"/>, for each item. Gives what is wrong with the row, if anything.
    /// </summary>
    public string? Read(Span<int> categories)
    {
        if (table.ShapeProblem() is { } misshapen)
        {
            return misshapen;
        }

        string? problem = null;
        var faults = 0;
        for (var item = 0; item < categories.Length; item++)
        {
            var column = columns.ByItem[item];
            var category = categories[item] =
                column == ItemColumns.Absent ? Answer.None : decoder.Decode(item, table[column]);
            if (category >= 0)
            {
                var codes = decoder.Coding.ByItem[item];
                var code = codes.CodeOf(category);
                lowest += code == codes.Lowest ? 1 : 0;
                highest += code == codes.Highest ? 1 : 0;
                answers++;
                categories[item] = instrument.Items[item].Scoring[category];
            }
            else if (category == CellDecoder.Invalid)
            {
                CountOvershoot(item, column);
                if (++faults <= 3)
                {
                    problem +=
                        $"{(faults == 1 ? "" : " ")}{table.Place(column)}: {decoder.Explain(item, table[column])}";
                }
            }
        }

        return faults > 3 ? $"{problem} And {faults - 3} more." : problem;
    }

    /// <summary>
    /// Called after the last row. In a file coded 1-5, the rows without a 5 are valid 0-4 rows with a wrong meaning, so
    /// the whole file is refused. Gives a warning where the evidence is weaker.
    /// </summary>
    public string? CheckCoding()
    {
        var own = decoder.Coding.ByItem.MaxBy(codes => codes.Count);
        if (decoder.Coding.IsDeclared)
        {
            return null;
        }

        if (above > lowest || below > highest)
        {
            var (shift, beyond, first, end, ends) =
                above > lowest
                    ? (1, above, firstAbove, own.Lowest, lowest)
                    : (-1, below, firstBelow, own.Highest, highest);
            var looks = new AnswerCodes(own.Lowest + shift, own.Highest + shift);
            throw new TableException(
                $"the answers look coded {looks}, and {instrument.Id} is coded {own}: cells with "
                    + $"{(shift > 0 ? looks.Highest : looks.Lowest)}: {beyond} (first at {first}); "
                    + $"cells with {end}: {ends}. "
                    + $"Nothing was scored. Pass {decoder.Coding.Advice(shift)}. "
                    + "If those cells are slips, pass --coding "
                    + $"{own.Lowest}-{own.Highest}.",
                "coding"
            );
        }

        return lowest == 0 && highest > 0 && answers >= 20 * instrument.Items.Count
            ? $"no answer is {own.Lowest}. They were read as {own}; "
                + $"if the file counts from {own.Lowest + 1}, pass {decoder.Coding.Advice(1)}."
            : null;
    }

    private void CountOvershoot(int item, int column)
    {
        var side = decoder.Overshoot(item, table[column]);
        if (side > 0)
        {
            above++;
            firstAbove ??= table.Place(column);
        }
        else if (side < 0)
        {
            below++;
            firstBelow ??= table.Place(column);
        }
    }
}
