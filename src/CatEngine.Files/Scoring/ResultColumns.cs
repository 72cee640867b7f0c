using CatEngine.Files.Reading;
using CatEngine.Files.Writing;

namespace CatEngine.Files.Scoring;

/// <summary>The columns that one source adds to every row of a file.</summary>
internal abstract class ResultColumns
{
    // A shorter file is done before threads would have started.
    private const int RowsBeforeThreads = 2000;

    public abstract IReadOnlyList<string> Names { get; }

    public abstract SetSummary Summary { get; }

    /// <summary>The results are written once under each of these.</summary>
    protected virtual IReadOnlyList<ResultNames> Namings => [ResultNames.Plain];

    private IEnumerable<string> Header => Namings.SelectMany(naming => Names.Select(naming.Around));

    /// <summary>Copies a table with results added to each row. The output is good only if this returns.</summary>
    /// <param name="progress">
    /// Called now and then, with the share done if it is known. It may throw to stop the work.
    /// </param>
    public static FileSummary AddTo(
        Table table,
        IReadOnlyList<ResultColumns> sets,
        string method,
        Stream output,
        TableFormat format,
        Action<double?>? progress
    )
    {
        var added = sets.SelectMany(set => set.Header).ToHashSet();
        var warnings = new List<string>();

        // Scripts find the results by name, so an older column of the same name is renamed.
        var header = table
            .Header.Select(name =>
            {
                var kept = name;
                while (added.Contains(kept.Trim()) || (kept != name && table.Header.Contains(kept)))
                {
                    kept = $"input_{kept.Trim()}";
                }

                warnings.AddRange(
                    kept == name
                        ? []
                        : [$"the file's own column {Problem.Quote(name)} is kept as {Problem.Quote(kept)}."]
                );
                return kept;
            })
            .ToList();

        var width = header.Count;
        header.AddRange(sets.SelectMany(set => set.Header));
        using (var writer = TableWriter.Create(output, format, header))
        {
            for (var rows = 0L; table.Read(); rows++)
            {
                writer.CopyRow(table, width);
                for (var set = 0; set < sets.Count; set++)
                {
                    sets[set].Write(writer);
                }

                writer.EndRow();
                if (rows % 1024 == 0)
                {
                    progress?.Invoke(table.Progress);
                }

                if (rows == RowsBeforeThreads && writer is CsvWriter csv && sets[0] is ItemScores { Threads: > 1 })
                {
                    ParallelScoring.Run(table, [.. sets.Cast<ItemScores>()], width, csv, progress);
                    break;
                }
            }
        }

        foreach (var set in sets)
        {
            set.Summary.ScoreColumn = set.Namings[0].Around(set.Summary.ScoreColumn);
            warnings.AddRange(set.Finish());
        }

        return new FileSummary(
            table.Description,
            method,
            [.. sets.Select(set => set.Summary)],
            table.RowsLeftOut,
            [.. table.Warnings.Concat(warnings).Distinct()]
        );
    }

    /// <summary>Writes one cell for each name of each naming, for the table's current row.</summary>
    protected abstract void Write(TableWriter writer);

    /// <summary>Gives warnings, or throws where the rows taken together show that the results are wrong.</summary>
    protected virtual IEnumerable<string> Finish() => [];
}
