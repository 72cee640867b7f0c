using System.Text;

namespace CatEngine.Cli;

/// <summary>A command's surroundings. Results go to the output; progress and warnings to the error stream.</summary>
internal sealed class Terminal(
    Stream input,
    Stream output,
    TextWriter error,
    Lazy<Dictionary<string, string?>> environment
)
{
    public Stream Input => input;

    public Stream OutputStream => output;

    public TextWriter Output { get; } = new StreamWriter(output, new UTF8Encoding(false)) { AutoFlush = true };

    public TextWriter Error => error;

    /// <summary>Whether a person is watching the error stream.</summary>
    public bool IsInteractive { get; init; }

    public IReadOnlyDictionary<string, string?> Variables => environment.Value;

    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput(), Console.OpenStandardOutput(), StandardError(), new(ProcessVariables))
        {
            IsInteractive = !Console.IsErrorRedirected,
        };

    public string? Variable(string name) => Variables.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    public void Warn(params IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            error.WriteLine($"Warning: {warning}");
        }
    }

    /// <summary>
    /// Console.Error takes a tenth of a short command's time to make. Only Windows needs its code page.
    /// </summary>
    private static TextWriter StandardError() =>
        OperatingSystem.IsWindows()
            ? Console.Error
            : TextWriter.Synchronized(
                new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true }
            );

    private static Dictionary<string, string?> ProcessVariables() =>
        Environment
            .GetEnvironmentVariables()
            .Cast<System.Collections.DictionaryEntry>()
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value);
}
