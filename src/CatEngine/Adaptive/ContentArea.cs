namespace CatEngine.Adaptive;

/// <summary>Items on one subject, of which a test must ask enough. No item may be in two areas.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Items">The items' ids.</param>
public sealed record ContentArea(string Name, IReadOnlyList<string> Items)
{
    /// <summary>
    /// The fewest answers from this area. They are asked first, and no precision stops the test before them.
    /// </summary>
    public int MinItems { get; init; }

    /// <summary>
    /// The share of items to ask from this area. Where one area has a share all need one, and they sum to 1.
    /// </summary>
    public double? Proportion { get; init; }
}
