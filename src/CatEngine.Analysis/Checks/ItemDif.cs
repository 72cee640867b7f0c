using System.Text.Json.Serialization;
using CatEngine.Analysis.Data;

namespace CatEngine.Analysis.Checks;

/// <summary>
/// Whether an item works differently between groups (Choi, Gibbons and Crane 2011): what the group, and then its
/// interaction with theta, add to Nagelkerke's R² in an ordinal regression of the item on the EAP. Not purified.
/// </summary>
/// <param name="Group">The grouping column.</param>
internal sealed record ItemDif(string Item, string Group, double UniformGain, double NonUniformGain)
{
    public const double Threshold = 0.02;

    public double Gain => UniformGain + NonUniformGain;

    public bool Flagged => Gain > Threshold;

    /// <summary>The item's expected category by the full regression, for a group's level and a theta.</summary>
    [JsonIgnore]
    public Func<int, double, double> Expected { get; private init; } = (_, _) => double.NaN;

    public static ItemDif[] Of(ResponseMatrix complete, double[] thetas, Grouping grouping, Workers workers)
    {
        var rows = Enumerable.Range(0, complete.RowCount).Where(row => grouping.ByRow[row] >= 0).ToArray();
        var others = grouping.Levels.Count - 1;
        var predictors = Array.ConvertAll(rows, row => Predictors(grouping.ByRow[row], thetas[row]));
        return workers.Map(complete.ItemCount, item =>
        {
            // The regression needs only the order of the categories, so those that these rows leave unused are passed over.
            var used = rows.CountBy(row => (int)complete[row][item]).OrderBy(count => count.Key).ToList();
            if (used.Count < 2)
            {
                return new ItemDif(complete.Items[item].Id, grouping.Name, double.NaN, double.NaN);
            }

            var categories = used.ConvertAll(count => count.Key);
            var outcomes = Array.ConvertAll(rows, row => categories.IndexOf(complete[row][item]));
            var none = OrdinalRegression.Null([.. used.Select(count => count.Value)]);
            var common = none.Extend(outcomes, predictors, 1);
            var shifted = common.Extend(outcomes, predictors, 1 + others);
            var full = shifted.Extend(outcomes, predictors, 1 + 2 * others);
            double R2(OrdinalRegression model) => model.Nagelkerke(none, rows.Length);
            return new ItemDif(complete.Items[item].Id, grouping.Name, R2(shifted) - R2(common), R2(full) - R2(shifted))
            {
                Expected = (level, theta) =>
                    categories[0]
                    + full.Exceeding(Predictors(level, theta))
                        .Select((chance, k) => chance * (categories[k + 1] - categories[k]))
                        .Sum(),
            };
        });

        double[] Predictors(int level, double theta)
        {
            var values = new double[1 + 2 * others];
            values[0] = theta;
            if (level > 0)
            {
                (values[level], values[others + level]) = (1, theta);
            }

            return values;
        }
    }
}
