using System.Diagnostics;

namespace CatEngine.Tests.Fixtures;

/// <summary>The C# programs in docs/examples.</summary>
internal static class Examples
{
    /// <summary>Starts an example from its own build folder, where its own dependencies are.</summary>
    public static ProcessStartInfo Dotnet(string name, params string[] arguments)
    {
        var folder = AppContext.BaseDirectory.Replace(
            Path.Combine("tests", "CatEngine.Tests"),
            Path.Combine("docs", "examples", name)
        );
        return ServerProcess.Dotnet(Path.Combine(folder, $"{name}.dll"), arguments);
    }
}
