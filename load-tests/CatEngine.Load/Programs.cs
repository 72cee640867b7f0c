using System.Diagnostics;

namespace CatEngine.Load;

/// <summary>Other programs on this machine.</summary>
internal static class Programs
{
    /// <summary>Returns null if the program is neither on the PATH nor in the other folders.</summary>
    public static string? Find(string name, params IEnumerable<string> otherFolders) =>
        otherFolders
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    /// <summary>
    /// Runs a program to its end, within ten minutes, and gives its output. Any exit code but 0 is an error.
    /// </summary>
    public static string Run(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using var process = Process.Start(start)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }

        return process.ExitCode == 0
            ? output.Result
            : throw new InvalidOperationException(
                $"{start.FileName} gave exit code {process.ExitCode}: {output.Result}{error.Result}"
            );
    }
}
