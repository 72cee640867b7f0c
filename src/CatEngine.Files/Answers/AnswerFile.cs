using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Files.Answers;

/// <summary>A table, with the sets of an instrument's items that it holds.</summary>
internal sealed class AnswerFile : IDisposable
{
    private readonly Instrument instrument;
    private readonly AnswerOptions options;
    private readonly ItemNames names;

    /// <param name="otherNames">
    /// Further columns that the caller wants, by which the header can be told from titles.
    /// </param>
    public AnswerFile(
        Stream stream,
        Instrument instrument,
        AnswerOptions options,
        params IEnumerable<string> otherNames
    )
    {
        this.instrument = instrument;
        this.options = options;
        try
        {
            Excluded = instrument.Exclude(options.Exclude, "exclude");
        }
        catch (InvalidInputException error)
        {
            throw TableException.Usage("exclude", $"--exclude: {error.Problems[0].Message}");
        }

        Decoder = new CellDecoder(instrument, options);
        names = new ItemNames(instrument);
        var others = Table.Seeking([.. otherNames, .. options.Map.Select(entry => entry.Split('=', 2)[^1])]);

        // One item alone may be chance, as where a row of data has "knee pain" in a column of remarks.
        Table = new Table(stream, options.Table, cells =>
            others(cells)
            + (names.Recognise(cells) is var items && (items > 1 || instrument.Items.Count == 1) ? items : 0)
        );
    }

    public Table Table { get; }

    public CellDecoder Decoder { get; }

    /// <summary>By the item's position.</summary>
    public bool[] Excluded { get; }

    public bool HasNumberedColumns => new PositionMatcher(Table, instrument, options).HasNumberedColumns;

    /// <summary>Empty where no column is an item's.</summary>
    /// <exception cref="TableException">The columns are ambiguous.</exception>
    public List<AnswerSet> FindSets()
    {
        var matcher = new ColumnMatcher(Table, instrument, names, options, Excluded);
        var sets = matcher.ByName();
        if (options.Order is { } order)
        {
            var byPosition =
                sets.Count > 0 && options.Columns is null
                    ? null
                    : new PositionMatcher(Table, instrument, options).InOrder(order, cell =>
                        Decoder.Decode(0, cell) != CellDecoder.Invalid
                    );
            sets = byPosition
                ?? (
                    sets.All(set => !set.ByItem.Contains(ItemColumns.Absent))
                        ? sets
                        : throw new TableException(
                            "some columns are named for items and some are not, so --order could contradict "
                                + "them. Name the rest with --map ITEM=COLUMN, or pass --columns FIRST:LAST to go "
                                + "by position.",
                            "columns"
                        )
                );
        }

        sets.ForEach(matcher.CheckFit);
        return sets.ConvertAll(set => new AnswerSet(
            Table,
            instrument,
            set with
            {
                ByItem = [.. set.ByItem.Select((column, item) => Excluded[item] ? ItemColumns.Absent : column)],
            },
            Decoder
        ));
    }

    /// <summary>For work that takes one set of items.</summary>
    public AnswerSet FindOneSet() =>
        FindSets() switch
        {
            [var only] => only,
            [] => throw NoMatch(),
            var sets => throw new TableException(
                $"the file holds {sets.Count} sets of items. Pick one with --prefix: "
                    + $"{Problem.List(sets.Select(set => Problem.Quote(set.Columns.Prefix.Trim())))}.",
                "prefix"
            ),
        };

    public TableException NoMatch() => new PositionMatcher(Table, instrument, options).NoMatch();

    public void Dispose() => Table.Dispose();
}
