using CatEngine.Instruments;

namespace CatEngine.Analysis;

/// <summary>What to call the instrument or metric that an analysis makes.</summary>
internal sealed record Naming(string Id, string? Title, Direction Direction);
