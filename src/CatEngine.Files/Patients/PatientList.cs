using CatEngine.Files.Reading;
using CatEngine.Files.Writing;

namespace CatEngine.Files.Patients;

/// <summary>
/// A table with a row for each subject and side. No message quotes a column that is only passed through.
/// </summary>
internal sealed class PatientList
{
    public const int MaxRows = 100_000;

    private readonly Func<Table> open;
    private readonly List<Problem> problems = [];

    /// <param name="dateOrder">dmy, mdy or null.</param>
    /// <exception cref="InvalidInputException">Some rows are faulty.</exception>
    public PatientList(
        byte[] content,
        TableOptions options,
        string dateColumn,
        IReadOnlyList<string> labels,
        string? dateOrder
    )
    {
        if (dateOrder is not (null or "dmy" or "mdy"))
        {
            throw TableException.Usage("dateOrder", "the order of a date is dmy or mdy.");
        }

        open = () =>
            Table.Open(new MemoryStream(content), options, Table.Seeking("subject", "side", "language", dateColumn));
        using var table = open();
        int? Optional(string name) =>
            table.Header.Any(own => Cells.Key(own) == name) ? table.Column(name, "content") : null;
        if (!table.HasHeader || Optional("subject") is not { } subject)
        {
            throw new TableException(
                "there is no column \"subject\". Give that name to the column of the study's codes for its patients."
            );
        }

        var (date, side, language) = (table.Column(dateColumn, "content"), Optional("side"), Optional("language"));
        int[] further = [.. labels.Select(name => table.Column(name, "labels"))];
        var dates = new List<(string Place, TypedDate Typed, bool IsCell)?>();
        while (table.Read())
        {
            if (All.Count == MaxRows)
            {
                throw new TableException($"there are more than {MaxRows} rows. Split the file.");
            }

            if (table.ShapeProblem() is { } misshapen)
            {
                problems.Add(new("", misshapen.Split(" Left over:")[0]));
                continue;
            }

            var code = Text(table, subject);
            problems.Require(
                code.Length is > 0 and <= 256 && !code.Any(char.IsControl) && !code.AsSpan().IsMissing(),
                table.Place(subject),
                "give the study's code for this patient, on one line."
            );
            problems.Require(
                !code.Contains('@'),
                table.Place(subject),
                "looks like an e-mail address, and a subject is stored. Give the study's code here, and the "
                    + "address in another column."
            );
            All.Add(
                new(
                    table.RowNumber,
                    code,
                    side is { } at ? SideOf(table, at) : "",
                    null,
                    language is { } tag ? Text(table, tag) : "",
                    Array.ConvertAll(further, column => Text(table, column))
                )
            );
            var cell = table[date].Clean();
            dates.Add(
                cell.IsMissing()
                    ? null
                    : (table.Place(date), TypedDate.Read(cell.ToString()), table.WorkbookCells?[date].Value is DateTime)
            );
        }

        Warnings = [.. table.Warnings, .. side is null ? SideWarning(table) : []];
        ReadDates(dates, dateOrder);
        RequireDistinct();
        InvalidInputException.ThrowIfAny(problems);
    }

    public List<Patient> All { get; } = [];

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What two spellings of one code have in common: K001 and k 001, or 007 and 7.</summary>
    public static string Likeness(string subject) =>
        string.Concat(subject.Normalize().Where(letter => !char.IsWhiteSpace(letter)))
            .ToUpperInvariant()
            .TrimStart('0');

    /// <summary>Writes each row again, once for each of its entries.</summary>
    /// <param name="entriesOf">Given a patient's place in the list, gives the cells of the added columns.</param>
    public void Write(Stream output, TableFormat format, string[] added, Func<int, IEnumerable<string?[]>> entriesOf)
    {
        using var table = open();
        var own = table.WrittenHeader.Select(name =>
            added.Any(other => Cells.Key(other) == Cells.Key(name)) ? $"input_{name}" : name
        );
        using var writer = TableWriter.Create(output, format, [.. own, .. added]);
        for (var at = 0; table.Read(); at++)
        {
            foreach (var cells in entriesOf(at))
            {
                writer.CopyRow(table, table.Header.Count);
                Array.ForEach(cells, cell => writer.Text(cell));
                writer.EndRow();
            }
        }
    }

    private static string[] SideWarning(Table table) =>
        table.Header.FirstOrDefault(name =>
            Cells.Key(name) is "laterality" or "knee" or "hip" or "leg" or "operatedside" or "seite"
        )
            is { } name
            ? [$"the column {Problem.Quote(name)} is only passed through. If it holds the side, name it \"side\"."]
            : [];

    private string Text(Table table, int column)
    {
        var fault = table[column].Clean().FormulaProblem();
        problems.Require(
            fault is null,
            table.Place(column),
            "holds a formula's error, or no result. Correct it in the workbook."
        );
        return (table.WorkbookCells?[column].Shown ?? table[column].ToString()).AsSpan().Clean().ToString();
    }

    private string SideOf(Table table, int column)
    {
        var key = Cells.Key(table[column]);
        var side = key switch
        {
            "l" or "lt" or "left" or "leftknee" or "lefthip" or "links" or "gauche" or "izquierda" => "left",
            "r" or "rt" or "right" or "rightknee" or "righthip" or "rechts" or "droite" or "derecha" => "right",
            _ => "",
        };
        problems.Require(
            side != "" || table[column].Clean().IsMissing(),
            table.Place(column),
            key is "both" or "bilateral" or "b" or "lr"
                ? "give each side a row of its own."
                : "write left or right, or leave it blank."
        );
        return side;
    }

    private void ReadDates(List<(string Place, TypedDate Typed, bool IsCell)?> cells, string? order)
    {
        var given = cells.OfType<(string Place, TypedDate Typed, bool IsCell)>().ToList();
        var dayFirst = given.Find(one => one.Typed is { DayFirst: not null, MonthFirst: null }).Place;
        var monthFirst = given.Find(one => one.Typed is { DayFirst: null, MonthFirst: not null }).Place;
        if (order is null && dayFirst is not null && monthFirst is not null)
        {
            throw new TableException(
                $"{dayFirst} has the day first, and {monthFirst} the month. Write all dates one way, such as "
                    + "2030-01-31."
            );
        }

        // A spreadsheet that expects the other order leaves 25/03 as text, and turns 03/04 into the wrong date.
        var converted = given.FindAll(one => one.IsCell);
        if (
            (dayFirst ?? monthFirst) is { } left
            && converted.TrueForAll(one => one.Typed.DayFirst?.Day <= 12)
            && converted.Find(one => one.Typed.DayFirst?.Day != one.Typed.DayFirst?.Month).Place is { } turned
        )
        {
            throw new TableException(
                $"{left} is text, and {turned} is a date, so the spreadsheet may have swapped the day and month of "
                    + "some. Check them, and make them all dates."
            );
        }

        if (
            order is null
            && given.Find(one => one.Typed is { DayFirst: { } a, MonthFirst: { } b } && a != b)
                is { Place: not null } open
        )
        {
            throw new TableException(
                $"{open.Place} could be {open.Typed.DayFirst:d MMMM} or {open.Typed.MonthFirst:d MMMM}. Say which "
                    + "comes first: "
                    + (
                        dayFirst is not null ? "--date-order dmy would suit the other rows."
                        : monthFirst is not null ? "--date-order mdy would suit the other rows."
                        : "pass --date-order dmy for the day, or mdy for the month."
                    ),
                "dateOrder"
            );
        }

        foreach (var (at, cell) in cells.Index())
        {
            if (cell is var (place, typed, _))
            {
                var date = order switch
                {
                    "dmy" => typed.DayFirst,
                    "mdy" => typed.MonthFirst,
                    _ => typed.DayFirst ?? typed.MonthFirst,
                };
                problems.Require(
                    date?.Year is >= 1990 and <= 2100,
                    place,
                    date is not null
                        ? $"is read as {date:O}, which is too far off. Write it as 2030-01-31."
                        : "is not a "
                            + $"date{(typed.IsByPosition && order is not null ? $" in the order {order}" : "")}. "
                            + "Write it as 2030-01-31, or leave it blank until it is known."
                );
                All[at] = All[at] with { Date = date };
            }
        }
    }

    private void RequireDistinct()
    {
        foreach (var same in All.Where(one => one.Subject != "").GroupBy(one => Likeness(one.Subject)))
        {
            var (first, sides) = (same.First(), new Dictionary<string, int>());
            foreach (var one in same)
            {
                var place = $"rows {sides.GetValueOrDefault(one.Side, first.Row)} and {one.Row}";
                problems.Require(
                    one.Subject == first.Subject,
                    place,
                    $"{Problem.Quote(first.Subject)} and {Problem.Quote(one.Subject)} look like one subject. Spell "
                        + "them alike, or make them differ more."
                );
                problems.Require(
                    sides.TryAdd(one.Side, one.Row) || one.Subject != first.Subject,
                    place,
                    $"both are {Problem.Quote(one.Subject)}. Give one row for each subject and side."
                );
                problems.Require(
                    one.Side == "" == (first.Side == ""),
                    place,
                    $"only one of these rows of {Problem.Quote(one.Subject)} has a side. Give each one."
                );
            }
        }
    }
}
