using System.Diagnostics;
using System.Reflection;

namespace CatEngine.Load;

/// <summary>The tool as the README installs it, for tests and drivers.</summary>
internal static class ToolPackage
{
    /// <summary>Packs the tool, installs it in the folder's <c>tool</c>, and returns its command.</summary>
    public static string Install(ScratchFolder folder)
    {
        var configuration = typeof(ToolPackage)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        Dotnet(
            "pack",
            "src/CatEngine.Cli",
            "-c",
            configuration,
            "--disable-build-servers",
            "--output",
            folder["packages"]
        );
        Dotnet("tool", "install", "CatEngine.Cli", "--tool-path", folder["tool"], "--source", folder["packages"]);
        return Directory.GetFiles(folder["tool"], "catengine*").Single();
    }

    public static void Dotnet(params string[] arguments) =>
        Programs.Run(new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = RealData.RepositoryRoot });
}
