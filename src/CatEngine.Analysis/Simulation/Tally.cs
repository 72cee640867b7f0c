using CatEngine.Adaptive;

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

    public void Add(TestStep end, int length, double reference)
    {
        var estimate = end.Estimate!.Value;
        count++;
        items += length;
        itemsSquared += length * length;
        met += end.SemThresholdMet ? 1 : 0;
        covered += estimate.CiLow <= reference && reference <= estimate.CiHigh ? 1 : 0;
        sem += estimate.Sem;
        x += reference;
        y += estimate.Theta;
        xx += reference * reference;
        yy += estimate.Theta * estimate.Theta;
        xy += reference * estimate.Theta;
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
            covered / count
        );
}
