using System.Numerics;

namespace CatEngine.Irt;

/// <summary>A partial credit item's information is a² times the variance of its category (Muraki 1993).</summary>
internal sealed class PartialCreditBlock : ItemBlock
{
    private readonly Vector<double>[] intercepts;

    public PartialCreditBlock(ItemModel[] models)
        : base(models)
    {
        intercepts =
        [
            .. Enumerable
                .Range(0, models[0].CategoryCount)
                .Select(k => Lanes(model => -model.Slope * model.Thresholds.Take(k).Sum())),
        ];
    }

    public override Vector<double> Information(double theta)
    {
        var step = Slope * theta;
        var largest = Vector<double>.Zero;
        var mode = Vector<double>.Zero;
        for (var k = 1; k < intercepts.Length; k++)
        {
            var exponent = step * k + intercepts[k];
            mode = Vector.ConditionalSelect(Vector.GreaterThan(exponent, largest), new Vector<double>(k), mode);
            largest = Vector.MaxNative(largest, exponent);
        }

        // Moments about the likeliest category, so that a tiny variance is not the difference of two large numbers.
        Vector<double> total = default,
            first = default,
            second = default;
        for (var k = 0; k < intercepts.Length; k++)
        {
            var weight = Exp(step * k + intercepts[k] - largest);
            var distance = new Vector<double>(k) - mode;
            total += weight;
            first += weight * distance;
            second += weight * distance * distance;
        }

        var mean = first / total;
        return Slope * Slope * (second / total - mean * mean);
    }
}
