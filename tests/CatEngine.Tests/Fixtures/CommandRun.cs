using System.Text;
using System.Text.Json.Nodes;
using CatEngine.Cli;

namespace CatEngine.Tests.Fixtures;

/// <summary>What a <c>catengine</c> command did.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    public List<Dictionary<string, string>> Rows => Expected.Rows(Output);

    public JsonNode Json => JsonNode.Parse(Output)!;

    public static Task<CommandRun> Of(params string[] args) => WithInput([], args);

    public static async Task<CommandRun> Succeeding(params string[] args) => (await Of(args)).Exits(0);

    public static Task<CommandRun> WithInput(string input, params string[] args) =>
        WithInput(Encoding.UTF8.GetBytes(input), args);

    public static async Task<CommandRun> WithInput(
        byte[] input,
        string[] args,
        Dictionary<string, string?>? environment = null
    )
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(new MemoryStream(input), output, error, new(() => environment ?? []));
        var exitCode = await CommandLine.RunAsync(args, terminal);
        return new CommandRun(
            exitCode,
            Encoding.UTF8.GetString(output.ToArray()).TrimStart('\uFEFF'),
            error.ToString()
        );
    }

    /// <summary>Asserts the exit code, and that the error stream says each of these things.</summary>
    public CommandRun Exits(int code, params string[] saying)
    {
        Assert.True(code == ExitCode, $"Exit {ExitCode}, not {code}: {Error}");
        Assert.All(saying, words =>
            Assert.True(Error.Contains(words, StringComparison.Ordinal), $"No \"{words}\" in: {Error}")
        );
        return this;
    }
}
