using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Irt;

namespace CatEngine.Files.Importing;

/// <summary>Makes an instrument from a table with a row of parameters for each item.</summary>
internal static class BankImporter
{
    /// <summary>Returns the instrument and the choices that were made, for the user to check.</summary>
    public static (Instrument Instrument, IReadOnlyList<string> Remarks) Import(Stream input, ImportOptions options)
    {
        if (options.Model is not null && ParameterRow.TypeOf(options.Model) is null)
        {
            throw TableException.Usage("model", $"--model: use one of {string.Join(", ", ModelReader.Types)}.");
        }

        if (!(options.Scaling is > 0 and < 100) || Math.Abs(options.FirstCode ?? 0.0) > 100)
        {
            throw TableException.Usage("scaling", "--scaling must be above 0, and --first-code within ±100.");
        }

        using var table = MirtCoefficients.OpenTable(input, options.Table);
        var columns = new ParameterColumns(table);
        if (!columns.Has("b") && !columns.Has("d") && !columns.Has("par"))
        {
            throw new TableException(
                "no column holds thresholds or intercepts. Name the columns item, a, b1, b2 ..., or "
                    + "item, a, d1, d2 ... for the slope-intercept form."
            );
        }

        var (prior, priorSource) = PriorOf(table, columns, options);
        var firstCode = options.FirstCode ?? (columns.IsPromis ? 1 : 0);
        var draft = new BankDraft(options.Id)
        {
            Title = options.Title,
            Direction = options.Direction,
            UsesIntercepts = columns.UsesIntercepts,
            Scaling = options.Scaling,
            Prior = prior,
        };
        var ids = AddItems(table, columns, options, firstCode, draft);
        if (options.Reversed.Except(ids).FirstOrDefault() is { } unknown)
        {
            throw new TableException($"--reverse: the table has no item {Problem.Quote(unknown)}.", "reversed");
        }

        var instrument = draft.Build();
        return (
            instrument,
            [
                $"{instrument.Items.Count} items in {(columns.UsesIntercepts ? "slope-intercept" : "a/b")} form, "
                    + $"D = {options.Scaling} (--scaling)",
                $"answers count from {firstCode} (--first-code)",
                $"the prior has mean {prior.Mean:0.####} and SD {prior.Sd:0.####}, {priorSource} (--prior-mean, "
                    + "--prior-sd)",
                .. columns.HasCentredThresholds ? ["each threshold is added to its item's location"] : (string[])[],
                .. table.Warnings,
                .. columns.Ignored.Count == 0
                    ? []
                    : (string[])[$"columns not used: {Problem.List(columns.Ignored.Select(table.NameOf))}"],
            ]
        );
    }

    /// <summary>Takes the prior from the user's options, or else from the population that mirt lists.</summary>
    private static (Prior Prior, string Source) PriorOf(Table table, ParameterColumns columns, ImportOptions options)
    {
        var (mean, variance) = (Listed("mean"), Listed("variance"));
        var prior = new Prior(options.PriorMean ?? mean ?? 0, options.PriorSd ?? Math.Sqrt(variance ?? 1));
        var source =
            options.PriorMean is not null || options.PriorSd is not null ? "as given"
            : mean is not null && variance is not null ? "from the table"
            : "which is assumed. A Rasch or partial credit fit has an SD of its own, and scores depend on it";
        return prior.IsValid ? (prior, source) : throw new TableException($"for the prior, {Prior.Bounds}", "prior");

        double? Listed(string role) =>
            columns.Find(role) is { } column
            && table.Sample.FirstOrDefault() is { } row
            && row.Cells.Length == table.Header.Count
            && row[column].AsSpan().Clean().TryNumber(out var number)
                ? number
                : null;
    }

    private static List<string> AddItems(
        Table table,
        ParameterColumns columns,
        ImportOptions options,
        int firstCode,
        BankDraft draft
    )
    {
        var hasRowNames = table.Sample.All(row =>
            row.Cells.Length == table.Header.Count + 1
            && row.Cells[^1].Length > 0
            && !row[0].AsSpan().Clean().IsMissing()
        );
        var shift = hasRowNames && columns.Find("id") is null ? 1 : 0;
        var problems = new List<Problem>();
        var row = new ParameterRow(table, columns, shift, problems);
        var ids = new List<string>();
        while (table.Read())
        {
            var name = row.Text("id") ?? (shift == 1 ? table[0].Clean().ToString() : $"{ids.Count + 1}");
            var id =
                name.All(char.IsAsciiDigit) ? $"item{name}"
                : Identifiers.From(name) is { Length: > 0 } latin ? latin
                : $"item{ids.Count + 1}";
            ids.Add(id);
            if (ids.Count > Instrument.MaxItems)
            {
                throw new TableException($"the table has more than {Instrument.MaxItems} items, which is the limit.");
            }

            if (table.CellCount != table.Header.Count + shift && table.ShapeProblem() is { } misshapen)
            {
                problems.Add(new("", misshapen));
            }
            else if (name.ToLowerInvariant() is "total" or "sum" or "mean" or "average")
            {
                problems.Add(
                    new($"row {table.RowNumber}", $"{Problem.Quote(name)} looks like a summary. Delete or rename it.")
                );
            }
            else if (row.Read(options.Model) is var (model, categories))
            {
                var last = firstCode + categories - 1;
                var codes = options.Reversed.Contains(id)
                    ? new AnswerCodes(last, firstCode)
                    : new AnswerCodes(firstCode, last);
                draft.Add(id, codes, model, label: row.Text("label") ?? (name.All(char.IsAsciiDigit) ? null : name));
            }
        }

        InvalidInputException.ThrowIfAny(problems);
        return ids;
    }
}
