using System.Text.RegularExpressions;
using CatEngine.Files;
using CatEngine.Files.Reading;
using CatEngine.Scoring;

namespace CatEngine.Server.Exports;

/// <summary>The codes and names of items and scores: defaults, over which goes the sponsor's table.</summary>
internal static partial class QsCodes
{
    public static readonly string[] Header = ["instrument_id", "id", "QSTESTCD", "QSTEST", "QSCAT", "QSSCAT"];

    private const int LongestCode = 8;
    private const int LongestName = 40;

    /// <exception cref="InvalidInputException">The sponsor's table is faulty.</exception>
    public static List<QsTest> Of(StudyLayout layout, byte[]? sponsors)
    {
        var taken = new HashSet<string>();
        List<QsTest> tests =
        [
            .. layout.Instruments.Keys.Order(StringComparer.Ordinal).SelectMany(id => Defaults(layout, id, taken)),
        ];
        List<Problem> problems;
        try
        {
            problems = sponsors is null ? [] : Apply(sponsors, tests);
        }
        catch (TableException error) when (error.Option != "codes")
        {
            throw new TableException(error.Message, "codes");
        }

        problems.AddRange(
            tests
                .GroupBy(test => test.Code)
                .Where(same => same.Count() > 1)
                .Select(same => new Problem(
                    "codes",
                    $"{same.Key} stands for both "
                        + $"{string.Join(" and ", same.Take(2).Select(one => $"{one.InstrumentId} {one.Id}"))}. "
                        + "Give each its own."
                ))
        );
        problems.AddRange(
            tests
                .Where(test => test.Figure is not null)
                .GroupBy(test => (test.InstrumentId, test.Name))
                .Where(same => same.Count() > 1)
                .Select(same => new Problem(
                    "codes",
                    $"two scores are named {Problem.Quote(same.Key.Name)}, so one could pass for the other. Give "
                        + "each its own QSTEST."
                ))
        );
        InvalidInputException.ThrowIfAny(problems);
        return tests;
    }

    private static IEnumerable<QsTest> Defaults(StudyLayout layout, string id, HashSet<string> taken)
    {
        var (category, letters) = (
            id.ToUpperInvariant(),
            string.Concat(id.ToUpperInvariant().Where(char.IsAsciiLetterOrDigit))
        );
        var (prefix, items) = (char.IsDigit(letters[0]) ? $"Q{letters}" : letters, layout.ItemsOf(id).ToList());
        foreach (var (at, (version, item)) in items.Index())
        {
            var code = Take($"{at + 1}".PadLeft(Math.Max(2, $"{items.Count}".Length), '0'));
            var subscale = version
                .Sums.Subscales.OfType<ItemSubscale>()
                .FirstOrDefault(one => one.Items.Contains(item.Index))
                ?.Id
                ?? (item.Dimension is { } own ? version.Form.Dimensions[own].Id : "");
            yield return new(
                id,
                item.Id,
                code,
                Fitting($"{category}-{item.Label}", item.Label, item.Id, code),
                category,
                item.IsPretest ? "PRETEST" : subscale.ToUpperInvariant()
            );
        }

        var shape = layout.ShapeOf(id);
        foreach (
            var kind in WideTable
                .FiguresOf(shape)
                .GroupBy(figure =>
                    figure.IsObserved
                        ? 'S'
                        : figure.Group switch
                        {
                            FigureGroup.Ability => 'T',
                            FigureGroup.Unbiased => 'U',
                            _ => 'P',
                        }
                )
        )
        {
            foreach (var (at, figure) in kind.Index())
            {
                var (code, words) = (Take($"{kind.Key}{at + 1}"), figure.Column!.Replace('_', ' '));
                var part = shape
                    .Subscales.Concat(shape.Dimensions)
                    .Select(one => one.Id)
                    .FirstOrDefault(own =>
                        figure.LinkId?.Split('/')[^1] is { } last && (last == own || last == $"{own}-sd")
                    );
                yield return new(
                    id,
                    $"score/{figure.Column}",
                    code,
                    Fitting($"{category}-{words}", words, $"{words.Split(' ')[0]} {code}", code),
                    category,
                    part?.ToUpperInvariant() ?? ""
                )
                {
                    Figure = figure,
                };
            }
        }

        string Take(string end)
        {
            var code = Cut(prefix, end);
            for (var number = 2; !taken.Add(code); number++)
            {
                code = Cut(prefix, $"{number}_{end}");
            }

            return code;
        }
    }

    private static string Cut(string prefix, string end) =>
        prefix[..Math.Clamp(LongestCode - end.Length, 1, prefix.Length)] + end;

    private static string Fitting(params string[] names) => names.First(name => name.Length <= LongestName);

    /// <summary>A blank cell keeps the default. Rows for an instrument that is not exported are passed over.</summary>
    private static List<Problem> Apply(byte[] sponsors, List<QsTest> tests)
    {
        using var table = Table.Open(
            new MemoryStream(sponsors),
            new() { MaxUnpackedBytes = Limits.UnpackedFileBytes },
            Table.Seeking(Header)
        );
        var columns = Header
            .Select(
                (name, at) =>
                    at < 3 || table.Header.Any(own => Cells.Key(own) == Cells.Key(name))
                        ? table.Column(name, "codes")
                        : -1
            )
            .ToArray();
        var (places, problems) = (
            tests.Index().ToDictionary(one => (one.Item.InstrumentId, one.Item.Id), one => one.Index),
            new List<Problem>()
        );
        var (instruments, seen) = (
            tests.Select(test => test.InstrumentId).ToHashSet(StringComparer.OrdinalIgnoreCase),
            new HashSet<int>()
        );
        while (table.Read() && problems.Count < InvalidInputException.MaxFound)
        {
            var cells = Array.ConvertAll(columns, column =>
                column < 0 || table[column].Clean().IsEmpty ? null : table[column].Clean().ToString()
            );
            var isKnown = places.TryGetValue((cells[0] ?? "", cells[1] ?? ""), out var at);
            var fault = table.ShapeProblem()
                ?? (
                    !isKnown
                        ? (
                            cells[0] is not { } id || instruments.Contains(id)
                                ? $"{table.Place(columns[1])}: {Problem.Quote($"{cells[0]} {cells[1]}")} is not in "
                                    + "the table items. Start from that table."
                                : null
                        )
                    : !seen.Add(at) && cells[2] != tests[at].Code
                        ? $"row {table.RowNumber} gives {cells[1]} a second code. Keep one."
                    : cells[2] is { } code && !Code().IsMatch(code)
                        ? $"{table.Place(columns[2])}: give up to {LongestCode} capitals, digits or underscores, "
                            + "and start with a letter."
                    : cells[3]?.Length > LongestName
                        ? $"{table.Place(columns[3])}: give up to {LongestName} characters."
                    : null
                );
            problems.AddRange(fault is null ? [] : [new("codes", fault)]);
            if (isKnown)
            {
                tests[at] = tests[at] with
                {
                    Code = cells[2] ?? tests[at].Code,
                    Name = cells[3] ?? tests[at].Name,
                    Category = cells[4] ?? tests[at].Category,
                    Subcategory = cells[5] ?? tests[at].Subcategory,
                };
            }
        }

        problems.AddRange(
            problems.Count + seen.Count == 0 && tests.Count > 0
                ? [new("codes", $"no row is for one of these instruments: {Problem.List(instruments)}.")]
                : []
        );
        return problems;
    }

    [GeneratedRegex(@"^[A-Z][A-Z0-9_]{0,7}\z")]
    private static partial Regex Code();
}
