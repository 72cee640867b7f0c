using System.Text.Json.Serialization;
using CatEngine.Analysis.Numerics;
using CatEngine.Analysis.Reports;
using MathNet.Numerics.Statistics;

namespace CatEngine.Analysis.Validation;

/// <summary>
/// How one measure behaves, among the people who have it both before and after. Floor and ceiling are its lowest and
/// highest scores.
/// </summary>
/// <param name="StandardisedResponseMean">The mean change over the SD of the change.</param>
internal sealed record Responsiveness(
    string Name,
    int Pairs,
    double MeanBefore,
    double MeanAfter,
    Interval MeanChange,
    Interval StandardisedResponseMean,
    Interval FloorBefore,
    Interval CeilingBefore,
    Interval FloorAfter,
    Interval CeilingAfter,
    Interval SpearmanBeforeAfter,
    IReadOnlyList<Responsiveness.Association> Correlations,
    [property: JsonIgnore] double[] Before,
    [property: JsonIgnore] double[] After
)
{
    private const int FewestPairs = 10;

    /// <param name="others">Columns to correlate it with.</param>
    public static Responsiveness Of(
        Measure measure,
        IReadOnlyDictionary<string, double[]> columns,
        IEnumerable<string> others
    )
    {
        var (allBefore, allAfter) = (columns[measure.BeforeColumn], columns[measure.AfterColumn]);
        var (before, after) = Paired(allBefore, allAfter);
        var count = before.Length;
        var (mean, sd) = after.Zip(before, (later, earlier) => later - earlier).MeanStandardDeviation();
        if (count < FewestPairs)
        {
            throw new AnalysisException(
                $"Too few rows: {count} have {measure.Name} both before and after, and {FewestPairs} are needed."
            );
        }

        return new Responsiveness(
            measure.Name,
            count,
            before.Average(),
            after.Average(),
            Interval.Normal(mean, sd / Math.Sqrt(count)),
            Interval.Normal(mean / sd, Math.Sqrt((1 + mean * mean / (2 * sd * sd)) / count)),
            ShareAt(before, measure.Range?.Low),
            ShareAt(before, measure.Range?.High),
            ShareAt(after, measure.Range?.Low),
            ShareAt(after, measure.Range?.High),
            Spearman(before, after),
            [
                .. others.Select(name => new Association(
                    name,
                    Spearman(allBefore, columns[name]),
                    Spearman(allAfter, columns[name]),
                    Spearman([.. allAfter.Zip(allBefore, (a, b) => a - b)], columns[name])
                )),
            ],
            before,
            after
        );

        static Interval ShareAt(double[] scores, double? end) =>
            end is null ? Interval.Unknown : Interval.Share(scores.Count(score => score == end), scores.Length);
    }

    public static Report ToReport(IReadOnlyList<Responsiveness> measures)
    {
        (string, Func<Responsiveness, string>)[] rows =
        [
            ("Pairs", one => one.Pairs.Count()),
            ("Mean before", one => one.MeanBefore.Fixed(2)),
            ("Mean after", one => one.MeanAfter.Fixed(2)),
            ("Mean change", one => one.MeanChange.Fixed(2)),
            ("Standardised response mean", one => one.StandardisedResponseMean.Fixed()),
            ("Floor before", one => one.FloorBefore.Percent()),
            ("Ceiling before", one => one.CeilingBefore.Percent()),
            ("Floor after", one => one.FloorAfter.Percent()),
            ("Ceiling after", one => one.CeilingAfter.Percent()),
            ("Spearman, before with after", one => one.SpearmanBeforeAfter.Fixed()),
        ];
        var report = new Report("Responsiveness and validity")
            .Table(
                ["With 95% intervals", .. measures.Select(one => one.Name)],
                rows.Select(row => (string[])[row.Item1, .. measures.Select(row.Item2)]),
                inSummary: true
            )
            .Text(
                "A standardised response mean beyond ±0.8 is high, and a correlation from 0.8 very high. "
                    + "Floor and ceiling are the "
                    + "lowest and highest possible scores, and need the measure's range.",
                inSummary: true
            );
        if (measures[0].Correlations.Count > 0)
        {
            report
                .Section("Spearman correlations")
                .Table(
                    ["Measure", "With", "Before", "After", "Change"],
                    measures.SelectMany(one =>
                        one.Correlations.Select(other =>
                            (string[])
                                [one.Name, other.With, other.Before.Fixed(), other.After.Fixed(), other.Change.Fixed()]
                        )
                    ),
                    inSummary: true
                );
        }

        return report
            .Section("Distributions")
            .Charts(
                measures.Select(one =>
                {
                    var all = one.Before.Concat(one.After).ToList();
                    var width = (all.Max() - all.Min()) / 25;
                    width = all.TrueForAll(double.IsInteger) || width == 0 ? Math.Max(1, Math.Floor(width)) : width;
                    return new Chart(one.Name, "score", "share")
                    {
                        Data =
                        [
                            Chart.Histogram("before", one.Before, width),
                            Chart.Histogram("after", one.After, width),
                        ],
                    };
                })
            );
    }

    private static (double[] First, double[] Second) Paired(double[] first, double[] second)
    {
        var pairs = first.Zip(second).Where(pair => !double.IsNaN(pair.First + pair.Second)).ToList();
        return ([.. pairs.Select(pair => pair.First)], [.. pairs.Select(pair => pair.Second)]);
    }

    /// <summary>Spearman's correlation, with Bonett and Wright's (2000) interval.</summary>
    private static Interval Spearman(double[] first, double[] second)
    {
        (first, second) = Paired(first, second);
        var rho = first.Length < FewestPairs ? double.NaN : Math.Clamp(Correlation.Spearman(first, second), -1, 1);
        var z = Interval.Normal(Math.Atanh(rho), Math.Sqrt((1 + rho * rho / 2) / (first.Length - 3)));
        return new(rho, Math.Tanh(z.Low), Math.Tanh(z.High));
    }

    /// <summary>The correlations of another column with the score before, the score after and the change.</summary>
    public sealed record Association(string With, Interval Before, Interval After, Interval Change);
}
