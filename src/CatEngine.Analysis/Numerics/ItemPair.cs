namespace CatEngine.Analysis.Numerics;

/// <summary>Two items' ids, and their correlation.</summary>
internal sealed record ItemPair(string[] Items, double Value);
