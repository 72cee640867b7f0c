using System.Diagnostics;

namespace CatEngine.Load;

/// <summary>Times the installed tool, each run in a new process.</summary>
internal sealed class CommandTimer(ScratchFolder folder)
{
    private readonly string tool = ToolPackage.Install(folder);

    /// <summary>Returns the median of five runs.</summary>
    public (double Seconds, string Output) Time(params string[] arguments) =>
        Enumerable.Range(0, 5).Select(_ => Once(tool, arguments)).Order().ElementAt(2);

    /// <summary>
    /// A one-row score and an empty .NET program take turns, so that both run under the same machine load.
    /// </summary>
    public string CompareStartUp(string oneRowFile)
    {
        const int runs = 31;
        Directory.CreateDirectory(folder["empty"]);
        File.WriteAllText(folder["empty/Program.cs"], "return 0;");
        File.WriteAllText(
            folder["empty/empty.csproj"],
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
            </Project>
            """
        );
        ToolPackage.Dotnet(
            "build",
            folder["empty"],
            "-c",
            "Release",
            "--disable-build-servers",
            "--output",
            folder["empty/built"]
        );
        var times = Enumerable
            .Range(0, runs)
            .Select(_ =>
                (
                    Empty: Once(folder["empty/built/empty"], []).Seconds,
                    Score: Once(tool, ["score", "oks", oneRowFile]).Seconds
                )
            )
            .ToList();
        var (empty, score) = (Median(times.Select(pair => pair.Empty)), Median(times.Select(pair => pair.Score)));
        return $"an empty program {empty:F3} s, a one-row score {score:F3} s: {score / empty:F2} times as long";

        static double Median(IEnumerable<double> values) => values.Order().ElementAt(runs / 2);
    }

    private static (double Seconds, string Output) Once(string program, string[] arguments)
    {
        var began = Stopwatch.GetTimestamp();
        var output = Programs.Run(ServerProcess.WithoutSettings(program, arguments));
        return (Stopwatch.GetElapsedTime(began).TotalSeconds, output);
    }
}
