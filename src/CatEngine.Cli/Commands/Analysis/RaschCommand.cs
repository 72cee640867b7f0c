using System.CommandLine;
using CatEngine.Analysis;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Rasch;
using CatEngine.Analysis.Reports;
using CatEngine.Cli.Options;

namespace CatEngine.Cli.Commands.Analysis;

internal sealed class RaschCommand : AnalysisCommand
{
    private readonly ItemSource source = new();
    private readonly Option<string[]> subtests = Common.Repeatable(
        "--subtest",
        "ITEM+ITEM",
        "Sum dependent items into one."
    );
    private readonly NamingOptions naming = new();

    public RaschCommand(Terminal terminal)
        : base(
            terminal,
            "rasch",
            "Fit and test the partial credit model, as RUMM and eRm do.",
            "rasch docs/examples/knee.csv --columns pain:stairs --group sex --report rasch.html",
            "the instrument file"
        ) => Add([subtests, .. source.GroupSymbols, .. naming.All, .. source.Symbols]);

    protected override Outcome Analyse(ParseResult parsed, Workers workers)
    {
        var names = naming.Read(parsed, parsed.GetValue(Output));
        var ((asked, remarks, readWarnings), basis) = source.Read(parsed, Terminal);
        var warnings = asked.Screen();
        var sums = parsed
            .List(subtests)
            .Select(list => (Id: list, Items: Array.ConvertAll(list.Split('+'), id => asked.IndexOf(id, "--subtest"))))
            .ToList();
        var summed = sums.SelectMany(sum => sum.Items).ToList();
        var hasSingleItem = sums.Exists(sum => sum.Items.Length < 2);
        var hasOverlap = summed.Distinct().Count() < summed.Count;
        var partsLeft = asked.ItemCount - summed.Count + sums.Count;
        if (hasSingleItem || hasOverlap || partsLeft < 2)
        {
            throw new UsageException(
                "--subtest: each needs two or more items that are in no other, and at least two parts must be left."
            );
        }

        var answers = asked.Derive([
            .. asked
                .Items.Where(item => !summed.Contains(item.Index))
                .Select(item => (item, (Func<ReadOnlySpan<sbyte>, int>)(row => row[item.Index]))),
            .. sums.Select(sum => asked.SumOf(sum.Id, sum.Items)),
        ]);
        if (sums.Count > 0 && parsed.GetValue(Output) is not null)
        {
            warnings.Add(
                "a subtest cannot be asked as one item, so the file is a fixed form. "
                    + "For an adaptive bank, --exclude one of each dependent pair."
            );
        }

        var result = RaschResult.Of(
            answers,
            asked.Items.Sum(item => item.Codes.Lowest),
            Grouping.AllOf(answers, warnings),
            workers
        );
        return new Outcome(
            result.ToJsonResult,
            new Report($"Rasch analysis of {asked.ItemCount} items").AddRasch(result, answers.Items),
            remarks
        )
        {
            Warnings = [.. readWarnings, .. warnings],
            Product = () => RaschInstrument.Of(result, asked.Items, names, basis).Document.Text,
        };
    }
}
