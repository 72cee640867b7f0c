using System.Collections.Concurrent;

namespace CatEngine.Adaptive;

/// <summary>An instrument's named designs, and the one used where none is named.</summary>
internal sealed record Presets(IReadOnlyDictionary<string, Design> ByName, string? Default)
{
    /// <summary>The tests by a preset as it stands, which most sessions share.</summary>
    public ConcurrentDictionary<string, AdaptiveTest> Tests { get; } = new();
}
