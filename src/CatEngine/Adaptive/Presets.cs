namespace CatEngine.Adaptive;

/// <summary>An instrument's named designs, and the one used where none is named.</summary>
internal sealed record Presets(IReadOnlyDictionary<string, Design> ByName, string? Default);
