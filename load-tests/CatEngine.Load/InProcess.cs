using System.Text;
using System.Text.Json.Nodes;
using CatEngine.Cli;

namespace CatEngine.Load;

internal static class InProcess
{
    /// <summary>Runs an analysis on a file's text, on one core. Unexpected exceptions are not caught.</summary>
    /// <returns>Its JSON, or null and the message with which it refused the file.</returns>
    public static async Task<(JsonNode? Result, string Message)> Analyse(
        string command,
        string file,
        params string[] options
    )
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(new MemoryStream(Encoding.UTF8.GetBytes(file)), output, error, new(() => []));
        var exitCode = await CommandLine.RunAsync(
            [command, "-", "--format", "json", "--threads", "1", .. options],
            terminal
        );
        return (exitCode == 0 ? JsonNode.Parse(output.ToArray()) : null, error.ToString().Trim());
    }
}
