using System.CommandLine;
using CatEngine.Cli;

namespace CatEngine.Tests.Promises;

/// <summary>Scripts rely on the names of commands and flags, so none that was released may go.</summary>
public class CommandSurfaceTests
{
    private static readonly string Released = Path.Combine(RealData.RepositoryRoot, "tests", "released");

    public static TheoryData<string> Lists =>
        [.. Directory.GetFiles(Released, "commands-*.txt").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Lists))]
    public void Every_released_command_and_flag_is_still_there(string list)
    {
        var today = Flags().ToDictionary();
        Assert.All(File.ReadLines(Path.Combine(Released, list)).Select(line => line.Split(':')), line =>
            Assert.Empty(line[1].Split(' ', StringSplitOptions.RemoveEmptyEntries).Except(today[line[0]]))
        );
    }

    [Fact]
    public void This_version_has_its_list()
    {
        var name = $"commands-{typeof(CommandLine).Assembly.GetName().Version!.ToString(3)}.txt";
        var lines = Flags().Select(command => $"{command.Name}: {string.Join(' ', command.Flags)}".TrimEnd());
        Assert.True(File.Exists(Path.Combine(Released, name)), $"Save this as {name}:\n{string.Join('\n', lines)}");
    }

    private static IEnumerable<(string Name, string[] Flags)> Flags() =>
        FlagsBelow(CommandLine.Build(new(Stream.Null, Stream.Null, TextWriter.Null, new(() => []))), "");

    private static IEnumerable<(string Name, string[] Flags)> FlagsBelow(Command parent, string path) =>
        parent.Subcommands.SelectMany(command =>
            FlagsBelow(command, $"{path}{command.Name} ")
                .Prepend(
                    (path + command.Name, [.. command.Options.SelectMany(flag => flag.Aliases.Prepend(flag.Name))])
                )
        );
}
