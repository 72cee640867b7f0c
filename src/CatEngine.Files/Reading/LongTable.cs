using CatEngine.Files.Reading.Workbooks;

namespace CatEngine.Files.Reading;

/// <summary>
/// Turns a table with a row for each answer into one with a row for each completed form and a column for each item.
/// The rows may come in any order, so the answers are held in memory.
/// </summary>
internal sealed class LongTable
{
    private const int BytesPerCell = 16;

    private static readonly string[] OccasionWords = ["visit", "event", "timepoint", "wave", "side", "joint"];

    private readonly Table table;
    private readonly int itemColumn;
    private readonly int valueColumn;
    private readonly List<int> by;
    private readonly long maxCells;
    private readonly Dictionary<string, Form> forms = [];
    private readonly Dictionary<string, int> items = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> values = [];

    // The other columns: those that have had one value in each form so far, and those that have not.
    private readonly List<int> constant;
    private readonly List<int> varying = [];

    public LongTable(Table table, TableOptions options)
    {
        this.table = table;
        itemColumn = table.Column(options.ItemColumn!, "itemColumn");
        valueColumn = table.Column(options.ValueColumn!, "valueColumn");
        by = [.. options.By.SelectMany(name => ByColumns(table, name)).Distinct()];
        if (itemColumn == valueColumn || by.Contains(itemColumn) || by.Contains(valueColumn))
        {
            throw TableException.Usage("by", "--item-column, --value-column and --by must name different columns.");
        }

        constant = [.. Enumerable.Range(0, table.Header.Count).Except([itemColumn, valueColumn])];
        maxCells = options.MaxUnpackedBytes / BytesPerCell;
    }

    /// <exception cref="TableException">Only some of the three options are given.</exception>
    public static string[] ColumnNames(TableOptions options) =>
        options is { ItemColumn: { } item, ValueColumn: { } value, By.Count: > 0 }
            ? [item, value, .. options.By]
            : throw TableException.Usage(
                options.ItemColumn is null ? "itemColumn"
                    : options.ValueColumn is null ? "valueColumn"
                    : "by",
                "a table with a row for each answer needs all of --item-column, --value-column and --by."
            );

    /// <summary>Keeps every other column that has one value in each form.</summary>
    public Table Widen()
    {
        while (table.Read())
        {
            AddRow();
        }

        string[] header = [.. constant.Select(column => table.Header[column]), .. items.Keys];
        var dropped = varying.Count == 0 ? "" : $" (left out: {Problem.List(varying.Select(table.NameOf))})";
        return table.Rearranged(
            header,
            constant.Count,
            [.. forms.Values.Select(form => ToRow(form, header.Length))],
            $"a row for each answer, gathered into {forms.Count} forms{dropped}",
            varying
                .Where(NamesOccasion)
                .Select(column =>
                    $"answers that differ in {table.NameOf(column)} were put in one form. If they are from different "
                    + $"forms, add --by {table.Argument(column)}."
                )
        );
    }

    private static List<int> ByColumns(Table table, string name) =>
        table.Header.Contains(name) ? [table.Column(name, "by")] : table.Columns(name, "by");

    private void AddRow()
    {
        if (table.ShapeProblem() is { } misshapen)
        {
            throw new TableException(misshapen);
        }

        var name = table[itemColumn].Clean().ToString();
        var value = table[valueColumn].Clean();
        if (name.Length == 0 && value.IsMissing())
        {
            return;
        }

        var keys = by.ConvertAll(column => table[column].Clean().ToString());
        if (name.Length == 0 || keys[0].Length == 0)
        {
            throw new TableException(
                $"{table.Place(name.Length == 0 ? itemColumn : by[0])} is empty, so its answer belongs nowhere. "
                    + "Fill it in on every row."
            );
        }

        var form = FormOf(string.Join('\0', keys));
        items.TryAdd(name, items.Count);
        var item = items[name];
        if (form.Answers.Exists(answer => answer.Item == item))
        {
            throw RepeatedAnswerError(form, name, form.Answers.Find(answer => answer.Item == item).Row);
        }

        if (!values.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(value, out var text))
        {
            values.Add(text = value.ToString());
        }

        form.Answers.Add((item, table.RowNumber, text));
        var differing = constant.FindAll(column => Differs(form, column));
        varying.AddRange(differing);
        constant.RemoveAll(differing.Contains);
        if (items.Count > TableOptions.MaxColumns || (long)forms.Count * (items.Count + table.Header.Count) > maxCells)
        {
            throw new TableException(
                $"{forms.Count} forms of {items.Count} items are more than can be held. Check --item-column and --by, "
                    + "or keep one questionnaire's rows with --where.",
                "itemColumn"
            );
        }
    }

    private bool NamesOccasion(int column) => Array.Exists(OccasionWords, Cells.Key(table.Header[column]).Contains);

    private bool Differs(Form form, int column) =>
        !table[column].Clean().SequenceEqual(form.First[column].AsSpan().Clean());

    private Form FormOf(string key)
    {
        if (!forms.TryGetValue(key, out var form))
        {
            string[] cells = [.. Enumerable.Range(0, table.Header.Count).Select(column => table[column].ToString())];
            form = forms[key] = new Form(new TableRow(table.RowNumber, cells, table.WorkbookCells?.ToArray()), []);
        }

        return form;
    }

    private TableException RepeatedAnswerError(Form form, string item, int earlierRow)
    {
        var occasionColumns = constant.FindAll(column => Differs(form, column) && NamesOccasion(column));
        return new TableException(
            $"rows {earlierRow} and {table.RowNumber} both answer {Problem.Quote(item)} in one form. "
                + (
                    occasionColumns.Count > 0
                        ? $"If they are from different forms, add --by {table.Argument(occasionColumns[0])}."
                        : "Delete one, or add a --by for the column that tells their forms apart, such as the visit."
                ),
            "by"
        );
    }

    private TableRow ToRow(Form form, int width)
    {
        string[] cells = [.. constant.Select(column => form.First[column]), .. Enumerable.Repeat("", items.Count)];
        var numbers = Enumerable.Repeat(form.First.Number, width).ToArray();
        foreach (var (item, row, value) in form.Answers)
        {
            (cells[constant.Count + item], numbers[constant.Count + item]) = (value, row);
        }

        WorkbookCell[]? typed = form.First.WorkbookCells is { } first
            ? [.. constant.Select(column => first[column]), .. cells[constant.Count..].Select(AsWorkbookCell)]
            : null;
        return new TableRow(form.First.Number, cells, typed, numbers);

        static WorkbookCell AsWorkbookCell(string text) =>
            new(text, int.TryParse(text, out var code) ? (double)code : null);
    }

    private sealed record Form(TableRow First, List<(int Item, int Row, string Value)> Answers);
}
