namespace CatEngine.Analysis.Linking;

/// <summary>One of the scales to link.</summary>
/// <param name="Items">The positions of its items, or of the one column that holds its sum.</param>
internal sealed record LinkedScale(string Id, int[] Items);
