namespace CatEngine.Irt;

/// <summary>
/// The tables for priors other than a bank's own. Each can take megabytes, and every session may bring its own prior,
/// so the oldest are dropped and built again when needed. Safe to share between threads.
/// </summary>
internal static class QuadratureCache
{
    private const long MaxBytes = 32 << 20;

    private static readonly Lock Gate = new();
    private static readonly Dictionary<(ItemBank, Prior), Quadrature> ByPrior = [];
    private static readonly Queue<Quadrature> OldestFirst = new();
    private static long bytes;

    /// <exception cref="InvalidInputException">The grid would not fit in memory.</exception>
    public static Quadrature For(ItemBank bank, Prior prior)
    {
        lock (Gate)
        {
            if (ByPrior.TryGetValue((bank, prior), out var known))
            {
                return known;
            }
        }

        var built = new Quadrature(bank, prior);
        lock (Gate)
        {
            if (ByPrior.TryAdd((bank, prior), built))
            {
                OldestFirst.Enqueue(built);
                bytes += built.BytesWhenFull;
            }

            // The newest stays whatever its size, since its caller is about to ask for it again.
            while (bytes > MaxBytes && OldestFirst.Count > 1)
            {
                var oldest = OldestFirst.Dequeue();
                ByPrior.Remove((oldest.Bank, oldest.Prior));
                bytes -= oldest.BytesWhenFull;
            }
        }

        return built;
    }
}
