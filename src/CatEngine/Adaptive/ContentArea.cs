namespace CatEngine.Adaptive;

/// <summary>Items on one subject, of which a test must ask enough. No item may be in two areas.</summary>
/// <param name="Name">The area's name, used in error messages.</param>
/// <param name="Items">The items' ids.</param>
public sealed record ContentArea(string Name, IReadOnlyList<string> Items)
{
    /// <summary>
    /// The fewest answers from this area. They are asked first, and a precise score does not stop the test until they
    /// are given.
    /// </summary>
    public int MinItems { get; init; }

    /// <summary>
    /// The share of items to ask from this area. If one area has a share, every area needs one, and the shares must sum
    /// to 1.
    /// </summary>
    public double? Proportion { get; init; }
}
