using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>
/// The cross-walks that were built last. A large bank's takes seconds and megabytes, and each set of excluded items has
/// its own. Safe to share between threads.
/// </summary>
internal static class Crosswalks
{
    // About ten milliseconds of the recursion.
    private const double QuickSteps = 3e7;

    private static readonly BoundedCache<(string Key, string Excluded), Crosswalk> Recent = new(maxBytes: 32 << 20);

    /// <param name="excluded">By position, the items that the sum leaves out.</param>
    public static Crosswalk For(Instrument instrument, bool[] excluded, CancellationToken cancellation = default)
    {
        instrument.RequireTotal();
        var key = KeyOf(instrument, excluded);
        if (Recent.Find(key) is { } known)
        {
            return known;
        }

        var built = new Crosswalk(instrument, excluded, cancellation);
        var bytesPerSum = 200L + sizeof(double) * (instrument.Quadrature?.Grid.Count ?? 0);
        return Recent.Add(key, built, bytesPerSum * built.Scores.Count + 1000L * instrument.Items.Count);
    }

    /// <summary>Returns null where the cross-walk would take long to build.</summary>
    public static Crosswalk? IfQuick(Instrument instrument, bool[] excluded)
    {
        double sums = instrument.Sums.Highest - instrument.Sums.Lowest;
        var steps = sums * sums * (instrument.Quadrature?.Grid.Count ?? 0);
        return steps <= QuickSteps ? For(instrument, excluded) : Recent.Find(KeyOf(instrument, excluded));
    }

    private static (string, string) KeyOf(Instrument instrument, bool[] excluded) =>
        (
            instrument.Document.Key,
            excluded.Contains(true) ? string.Concat(excluded.Select(isExcluded => isExcluded ? '1' : '0')) : ""
        );
}
