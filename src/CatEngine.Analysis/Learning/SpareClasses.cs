using CatEngine.Analysis.Data;
using CatEngine.Instruments;
using MathNet.Numerics.Distributions;

namespace CatEngine.Analysis.Learning;

/// <summary>
/// Broad classes for the parts of the sum's range that the forms hardly reach. Without them, answers unlike any in the
/// file would be pulled to the nearest fitted class, and the test would stop with a wrong sum and a small SD.
/// </summary>
internal sealed class SpareClasses
{
    private const int Steps = 8;
    private const int FewestForms = 10;

    // The share of each spare class's answers that are spread evenly over an item's categories.
    private const double Blur = 0.15;

    private readonly ResponseMatrix forms;

    // As shares of the sum's range.
    private readonly double[] bareLevels;

    public SpareClasses(ResponseMatrix forms)
    {
        this.forms = forms;
        var counts = new int[Steps + 1];
        for (var row = 0; row < forms.RowCount; row++)
        {
            var range = 0;
            for (var item = 0; item < forms.ItemCount; item++)
            {
                range += forms[row][item] < 0 ? 0 : forms.CategoryCount(item) - 1;
            }

            counts[(int)Math.Round((double)Steps * forms.Total(row) / range)]++;
        }

        // A very short form cannot reach every level.
        var whole = forms.Items.Sum(item => item.CategoryCount - 1);
        var reachable = Enumerable.Range(0, whole + 1).Select(total => (int)Math.Round((double)Steps * total / whole));
        bareLevels =
        [
            .. reachable.Distinct().Where(step => counts[step] < FewestForms).Select(step => (double)step / Steps),
        ];
    }

    /// <summary>Each is as likely as one form in each fit.</summary>
    public IEnumerable<FittedClass> For(int fits) =>
        bareLevels.Select(level => new FittedClass(
            fits,
            [
                .. from item in forms.Items
                from category in Enumerable.Range(0, item.CategoryCount)
                select (1 - Blur) * Binomial.PMF(level, item.CategoryCount - 1, category) + Blur / item.CategoryCount,
            ]
        ));

    /// <summary>Returns null if the forms cover the whole range.</summary>
    public string? Warning(Instrument instrument)
    {
        var sums = bareLevels.Select(level =>
            $"{double.Lerp(instrument.Sums.Lowest, instrument.Sums.Highest, level):F0}"
        );
        return bareLevels.Length == 0
            ? null
            : $"fewer than {FewestForms} forms have a sum near {Problem.List(sums)}. "
                + "Tests there will be longer, and their "
                + "sums are less to be trusted. Add forms from such people if you will test them.";
    }
}
