using CatEngine.Files.Answers.Codings;
using CatEngine.Files.Reading;
using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// Notices a table with a row for each answer, whose column of answers could pass for a column of sums.
/// </summary>
internal static class LongTableHint
{
    private static readonly string[] ItemHeaders = Cells.WordsIn(
        "item itemid itemname itemno itemnumber question questionid questionno questionnumber variable "
            + "fieldname qstestcd paramcd"
    );

    private static readonly string[] ValueHeaders = ["value", "answer", "response", "score", "qsstresn", "aval"];

    /// <summary>Returns null if the table does not look long.</summary>
    public static TableException? For(Table table, Instrument instrument, CellDecoder decoder)
    {
        var names = NameIndex.Of(instrument);
        var columns = Enumerable.Range(0, table.IsRearranged ? 0 : table.Header.Count).ToList();
        var (item, named) = columns
            .Select(column => (column, Count: names.Recognise(ValuesOf(table, column))))
            .DefaultIfEmpty()
            .MaxBy(one => one.Count);
        item = named >= 3 ? item : columns.FindIndex(column => ItemHeaders.Contains(Cells.Key(table.Header[column])));
        if (item < 0)
        {
            return null;
        }

        var answers = columns.FindAll(column =>
            column != item
            && ValuesOf(table, column) is { Count: > 0 } values
            && values.TrueForAll(decoder.CouldBeAnswer)
        );
        var likely = answers.FindAll(column => ValueHeaders.Contains(Cells.Key(table.Header[column])));
        return answers.Count == 0 && named < 3
            ? null
            : new(
                $"the table seems to have a row for each answer, with the item in {table.NameOf(item)}. Pass "
                    + $"--item-column {table.Argument(item)} --value-column "
                    + $"{(likely is [var value] ? table.Argument(value) : "COLUMN")} --by COLUMN, with a --by for "
                    + "each column that tells one form from another, such as the person and the visit.",
                "itemColumn"
            );
    }

    private static List<string> ValuesOf(Table table, int column) =>
        [.. table.Sample.Select(row => row[column].Trim()).Where(cell => cell.Length > 0).Distinct()];
}
