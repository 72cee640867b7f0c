namespace CatEngine.Files.Answers.Matching;

/// <summary>An item's name, or a question's number, found in a column's name.</summary>
/// <param name="Item">The item's position, or the question's number.</param>
/// <param name="Prefix">The text before it, as the file writes it.</param>
/// <param name="Suffix">The text after it.</param>
internal sealed record NameMatch(int Column, int Item, string Prefix, string Suffix)
{
    /// <summary>True for "okspain", and for "SP2", which is not P2 behind an S.</summary>
    public bool IsInsideWord { get; init; }

    /// <summary>Whether the name is a code such as P2 or EDDEP04, which no other question has by chance.</summary>
    public bool IsCode { get; init; }
}
