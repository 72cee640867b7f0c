using System.Text.Json.Serialization;
using CatEngine.Analysis.Data;
using CatEngine.Analysis.Rasch;
using CatEngine.Analysis.Reports;

namespace CatEngine.Analysis.Shortening;

/// <summary>A scale shortened on a learning part of the rows, and tested on the rest.</summary>
/// <param name="Retention">
/// For each item that passed screening, the share of bootstrap samples in which it stayed.
/// </param>
/// <param name="Validation">Null where no rows were held back.</param>
/// <param name="Final">The kept items on all the rows, which is what the instrument holds.</param>
internal sealed record ShortForm(
    IReadOnlyList<string> Kept,
    IReadOnlyList<Removal> Removed,
    IReadOnlyDictionary<string, double> Retention,
    int LearningRows,
    RaschResult? Validation,
    RaschResult Final,
    [property: JsonIgnore] ResponseMatrix Answers
)
{
    public static ShortForm Make(ResponseMatrix answers, ShorteningPlan plan, List<string> warnings, Workers workers)
    {
        // This comes first, since a reversed item's mean would have it dropped for the wrong reason.
        ContraryItems.Refuse(answers);
        var removed = answers
            .Items.Where(item => !plan.Pinned.Contains(item.Index))
            .Select(item => Screen(answers, item.Index, plan))
            .OfType<Removal>()
            .ToList();
        var screened = answers
            .Items.Where(item => removed.TrueForAll(removal => removal.Item != item.Id))
            .Select(item => item.Index)
            .ToList();
        RequireEnough(screened, "screening", "Lower --min-mean or raise --max-missing");
        var (pool, pinned) = (answers.Columns(screened), plan.Pinned.Select(item => screened.IndexOf(item)).ToList());
        warnings.AddRange(pool.Screen());

        var (learningRows, heldRows) = Sampling.Split(pool.RowCount, plan.ValidationShare, plan.Seed);
        if (learningRows.Length < Screening.FewestRows || heldRows.Length is > 0 and < Screening.FewestRows)
        {
            throw new AnalysisException(
                $"Too few rows: each part needs {Screening.FewestRows}. Change --validation-share."
            );
        }

        var groupings = Grouping.AllOf(pool, warnings);
        var learning = pool.Rows(learningRows);
        var start = new ConditionalFit(learning, ridge: SequentialRemoval.Ridge).Scale.Thresholds;
        var retainedBySample = workers.Map(plan.BootstrapSamples, sample =>
        {
            var random = SeededRandom.Stream(plan.Seed, (ulong)sample + 1);
            var rows = Array.ConvertAll(learningRows, _ => learningRows[random.Next(learningRows.Length)]);
            var retained = Enumerable.Range(0, pool.ItemCount).ToList();

            // A resample has its source's chance misfit plus its own. Uncorrected, that fails every item in turn.
            var inflation = rows.CountBy(row => row).Sum(times => (double)times.Value * times.Value) / rows.Length;
            SequentialRemoval.Run(
                pool.Rows(rows),
                retained,
                start,
                GroupingsFor(rows),
                pinned,
                int.MaxValue,
                inflation
            );
            return retained;
        });
        var retention = pool
            .Items.Where(_ => retainedBySample.Length > 0)
            .ToDictionary(
                item => item.Id,
                item =>
                    (double)retainedBySample.Count(retained => retained.Contains(item.Index)) / retainedBySample.Length
            );
        removed.AddRange(
            retention
                .Where(item => item.Value <= 0.5)
                .Select(item => new Removal(item.Key, "bootstrap", $"stayed in {item.Value.Percent()} of samples"))
        );

        var kept = pool
            .Items.Where(item => retention.GetValueOrDefault(item.Id, 1) > 0.5)
            .Select(item => item.Index)
            .ToList();
        RequireEnough(kept, "the bootstrap", "Keep some with --pin, or pass --bootstrap 0");
        removed.AddRange(
            SequentialRemoval.Run(learning, kept, start, GroupingsFor(learningRows), pinned, plan.MaxItems)
        );

        var form = pool.Columns(kept);
        var lowestSum = form.Items.Sum(item => item.Codes.Lowest);
        return new ShortForm(
            [.. form.Items.Select(item => item.Id)],
            removed,
            retention,
            learningRows.Length,
            heldRows.Length == 0
                ? null
                : RaschResult.Of(
                    form.Rows(heldRows),
                    lowestSum,
                    GroupingsFor(heldRows),
                    workers,
                    SequentialRemoval.Ridge
                ),
            RaschResult.Of(form, lowestSum, groupings, workers),
            form
        );

        List<Grouping> GroupingsFor(int[] rows) =>
            groupings.ConvertAll(grouping =>
                grouping with
                {
                    ByRow = Array.ConvertAll(rows, row => grouping.ByRow[row]),
                }
            );
    }

    public Report ToReport()
    {
        var report = new Report($"A short form of {Kept.Count} items")
            .Text($"Kept, from {LearningRows.Count()} learning rows: {string.Join(", ", Kept)}.", inSummary: true)
            .Table(
                ["Removed", "Stage", "Reason"],
                Removed.Select(removal => (string[])[removal.Item, removal.Stage, removal.Reason]),
                inSummary: true
            );
        if (Retention.Count > 0)
        {
            report
                .Section("Retention over bootstrap samples")
                .Charts(
                    new Chart("Items stay where they last through more than half", "share of samples", "")
                    {
                        RowNames = [.. Retention.Keys],
                        Data =
                        [
                            new(
                                "",
                                Chart.Style.Dots,
                                [.. Retention.Values.Select((share, row) => (share, (double)row))]
                            ),
                        ],
                    }
                );
        }

        if (Validation is not null)
        {
            report
                .Section("Validation")
                .Text(
                    $"On the {Validation.Rows.Count()} rows that took no part in the choice of items:",
                    inSummary: true
                )
                .Verdicts(Validation.Verdicts);
        }

        return report.Section("The short form on all rows").AddRasch(Final, Answers.Items);
    }

    private static Removal? Screen(ResponseMatrix answers, int item, ShorteningPlan plan)
    {
        var counts = answers.Counts(item);
        var missing = 1 - (double)counts.Sum() / answers.RowCount;
        var mean = 4.0 * counts.Select((count, k) => (double)count * k).Sum() / counts.Sum() / (counts.Length - 1);
        return missing > plan.MaxMissing + 1e-12
                ? new(answers.Items[item].Id, "screening", $"{missing.Percent()} missing")
            : mean < plan.MinMean ? new(answers.Items[item].Id, "screening", $"mean answer {mean.Fixed(2)} of 4")
            : null;
    }

    private static void RequireEnough(List<int> items, string stage, string remedy)
    {
        if (items.Count < SequentialRemoval.FewestItems)
        {
            throw new AnalysisException(
                $"Only {items.Count} items are left after {stage}, and a scale needs "
                    + $"{SequentialRemoval.FewestItems}. {remedy}."
            );
        }
    }
}
