namespace CatEngine.Irt;

/// <summary>
/// The tables for priors other than a bank's own. Each can take megabytes, and every session may bring its own prior,
/// so the oldest are dropped and built again when needed. Safe to share between threads.
/// </summary>
internal static class QuadratureCache
{
    private static readonly BoundedCache<(ItemBank, Prior), Quadrature> ByPrior = new(maxBytes: 32 << 20);

    /// <exception cref="InvalidInputException">The grid would not fit in memory.</exception>
    public static Quadrature For(ItemBank bank, Prior prior)
    {
        if (ByPrior.Find((bank, prior)) is { } known)
        {
            return known;
        }

        var built = new Quadrature(bank, prior);
        return ByPrior.Add((bank, prior), built, built.BytesWhenFull);
    }
}
