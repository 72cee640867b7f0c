namespace CatEngine.Analysis.Simulation;

/// <summary>Running sums over finished tests.</summary>
internal sealed class Tally
{
    private double count,
        items,
        itemsSquared,
        met,
        covered,
        sem,
        x,
        y,
        xx,
        yy,
        xy;

    public void Add(Reading estimate, int length, double reference, bool meetsThreshold = false)
    {
        count++;
        items += length;
        itemsSquared += length * length;
        met += meetsThreshold ? 1 : 0;
        covered += estimate.Low <= reference && reference <= estimate.High ? 1 : 0;
        sem += estimate.Sd;
        x += reference;
        y += estimate.Value;
        xx += reference * reference;
        yy += estimate.Value * estimate.Value;
        xy += reference * estimate.Value;
    }

    public Tally Add(Tally other)
    {
        (count, items, itemsSquared) = (count + other.count, items + other.items, itemsSquared + other.itemsSquared);
        (met, covered, sem) = (met + other.met, covered + other.covered, sem + other.sem);
        (x, y, xx, yy, xy) = (x + other.x, y + other.y, xx + other.xx, yy + other.yy, xy + other.xy);
        return this;
    }

    public Performance Result(bool hasThreshold) =>
        new(
            (int)count,
            x / count,
            items / count,
            Math.Sqrt(Math.Max(0, itemsSquared - items * items / count) / (count - 1)),
            hasThreshold ? met / count : double.NaN,
            sem / count,
            (y - x) / count,
            Math.Sqrt(Math.Max(0, xx - 2 * xy + yy) / count),
            Math.Min(1, (xy - x * y / count) / Math.Sqrt((xx - x * x / count) * (yy - y * y / count))),
            double.IsNaN(sem) ? double.NaN : covered / count
        );

    /// <summary>A theta or a sum, with its SD and 95% interval. What is not known is not a number.</summary>
    public readonly record struct Reading(double Value, double Sd, double Low, double High);
}
