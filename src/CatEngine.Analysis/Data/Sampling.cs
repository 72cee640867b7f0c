namespace CatEngine.Analysis.Data;

internal static class Sampling
{
    /// <summary>Splits the rows at random, holding back a share of them.</summary>
    public static (int[] Used, int[] Held) Split(int rows, double heldShare, ulong seed)
    {
        var random = SeededRandom.Stream(seed, 0);
        var order = Enumerable.Range(0, rows).OrderBy(_ => random.NextBits()).ToArray();
        var held = (int)Math.Round(rows * heldShare);
        return ([.. order[held..].Order()], [.. order[..held].Order()]);
    }
}
