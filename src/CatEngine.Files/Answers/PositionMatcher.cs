using System.Text.RegularExpressions;
using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Answers;

/// <summary>
/// Matches columns that do not name their items, only ever in an order that the user gives: the questionnaires, the NHS
/// files and clinics' copies all number the same items differently.
/// </summary>
internal sealed partial class PositionMatcher(Table table, Instrument instrument, AnswerOptions options)
{
    public bool HasNumberedColumns => Numbered(instrument.Items.Count).Count > 0;

    /// <summary>Why no column could be matched, and what to pass.</summary>
    public TableException NoMatch()
    {
        var order =
            $"--order {string.Join(" or --order ", instrument.Files.Orders.Keys)}, or list the items' ids: "
            + $"--order {string.Join(',', instrument.Items.Take(2).Select(item => item.Id))},...";
        if (!table.HasHeader)
        {
            return new($"there is no header to say which column is which item. Pass {order}", "order");
        }

        return Numbered(instrument.Items.Count) is [var set, ..]
            ? new(
                $"the columns are numbered ({table.NameOf(set.Columns[0])} to {table.NameOf(set.Columns[^1])}), and "
                    + $"forms number the items of {instrument.Id} in different orders. Pass {order}",
                "order"
            )
            : new(
                $"no column is named for an item of {instrument.Id} "
                    + $"({Problem.List(instrument.Items.Select(item => item.Id))}). "
                    + $"The header has: {Problem.List(table.Header.Select((_, column) => table.NameOf(column)))}. "
                    + "Rename the "
                    + $"columns, or pass --map ITEM=COLUMN, or {order} For a file of sum scores, pass --sum-column.",
                "order"
            );
    }

    /// <param name="couldBeAnswer">Tells a column of answers from one of ids or totals.</param>
    public List<ItemColumns> InOrder(string order, Func<string, bool> couldBeAnswer)
    {
        var items = ReadOrder(order);
        List<(string Prefix, List<int> Columns)> sets =
            options.Columns is { } named ? [("", table.Columns(named, "columns"))]
            : Numbered(items.Count) is { Count: > 0 } numbered ? Picked(numbered)
            : [("", Run(items.Count, couldBeAnswer))];
        return sets.ConvertAll(set =>
        {
            if (set.Columns.Count != items.Count)
            {
                throw new TableException(
                    $"--columns gives {set.Columns.Count} columns for {items.Count} items.",
                    "columns"
                );
            }

            var columns = items.Zip(set.Columns).ToDictionary();
            return new ItemColumns(
                set.Prefix,
                [.. instrument.Items.Select(item => columns.GetValueOrDefault(item, ItemColumns.Absent))]
            );
        });
    }

    [GeneratedRegex(@"^(?<before>.*?)(?<number>[0-9]{1,4})(?<after>[^0-9]*)$", RegexOptions.NonBacktracking)]
    private static partial Regex NumberedName();

    private IReadOnlyList<Item> ReadOrder(string order)
    {
        if (instrument.Files.Orders.TryGetValue(order, out var known))
        {
            return known;
        }

        var items = order
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(id =>
                instrument.FindItem(id)
                ?? throw TableException.Usage(
                    "order",
                    $"--order takes {string.Join(", ", instrument.Files.Orders.Keys)} or "
                        + $"item ids, and {instrument.NoSuchItem(id)}"
                )
            )
            .ToList();
        return items.Distinct().Count() == items.Count
            ? items
            : throw TableException.Usage("order", "--order repeats an item.");
    }

    /// <summary>The sets of columns numbered from 1 to the count, each in the order of its numbers.</summary>
    private List<(string Prefix, List<int> Columns)> Numbered(int count) =>
        !table.HasHeader
            ? []
            :
            [
                .. table
                    .Header.Select((name, column) => (Column: column, Parts: NumberedName().Match(name.Trim()).Groups))
                    .Where(name => name.Parts[0].Success)
                    .Select(name =>
                        (
                            name.Column,
                            Before: name.Parts["before"].Value,
                            After: name.Parts["after"].Value,
                            Number: int.Parse(name.Parts["number"].Value, null)
                        )
                    )
                    .GroupBy(name => (Cells.Key(name.Before), Cells.Key(name.After)))
                    .Select(set => set.OrderBy(name => name.Number).ToList())
                    .Where(set => set.Select(name => name.Number).SequenceEqual(Enumerable.Range(1, count)))
                    .Select(set =>
                        ($"{set[0].Before}{set[0].After}".TrimEnd('_', ' ') + "_", set.ConvertAll(name => name.Column))
                    ),
            ];

    private List<(string Prefix, List<int> Columns)> Picked(List<(string Prefix, List<int> Columns)> sets)
    {
        if (options.Prefix is null)
        {
            return sets;
        }

        var key = Cells.Key(options.Prefix);
        var picked = sets.FindAll(set => Cells.Key(set.Prefix) == key) is { Count: > 0 } exact
            ? exact
            : sets.FindAll(set => Cells.Key(set.Prefix).Contains(key, StringComparison.Ordinal));
        return picked.Count == 1
            ? picked
            : throw new TableException(
                $"--prefix {Problem.Quote(options.Prefix)} must fit one set of numbered columns. They start with: "
                    + $"{Problem.List(sets.Select(set => table.NameOf(set.Columns[0])))}.",
                "prefix"
            );
    }

    /// <summary>The one stretch of neighbouring columns, exactly as long as the order, that holds answers.</summary>
    private List<int> Run(int count, Func<string, bool> couldBeAnswer)
    {
        var width = table.Header.Count;
        var holdsAnswers = Enumerable
            .Range(0, width)
            .Select(column => table.Sample.Select(row => row.ElementAtOrDefault(column) ?? "").ToList())
            .Select(cells => width == count || cells.Count(couldBeAnswer) * 2 > cells.Count)
            .ToArray();
        var starts = Enumerable
            .Range(0, Math.Max(0, width - count + 1))
            .Where(start => !holdsAnswers.AsSpan(start, count).Contains(false))
            .ToList();
        return starts is [var only]
            ? [.. Enumerable.Range(only, count)]
            : throw new TableException(
                $"it is not clear which {count} of the {width} columns hold the items. "
                    + "Pass --columns FIRST:LAST, by name or number.",
                "columns"
            );
    }
}
