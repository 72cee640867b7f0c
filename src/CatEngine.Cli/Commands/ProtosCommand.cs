using System.CommandLine;

namespace CatEngine.Cli.Commands;

internal sealed class ProtosCommand : Subcommand
{
    private const string Prefix = "protos/";

    private readonly Argument<string> folder = new("FOLDER") { Description = "Where to write them." };

    public ProtosCommand(Terminal terminal)
        : base(
            terminal,
            "protos",
            "Write the gRPC service's .proto files, with those that they import.",
            "protos client-protos"
        ) => Add([folder]);

    protected override int Run(ParseResult parsed)
    {
        var root = parsed.GetRequiredValue(folder);
        if (root.Length == 0 || File.Exists(root))
        {
            throw new UsageException($"{Problem.Quote(root)} is not a folder. Name one, new or not.");
        }

        var assembly = typeof(ProtosCommand).Assembly;
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            // A project's own copy of Google's files holds more than ours.
            var path = Path.Combine(root, name[Prefix.Length..]);
            if (name.StartsWith($"{Prefix}google", StringComparison.Ordinal) && File.Exists(path))
            {
                continue;
            }

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using var source = assembly.GetManifestResourceStream(name)!;
            using var target = File.Create(path);
            source.CopyTo(target);
        }

        Terminal.Error.WriteLine($"Wrote the protos to {root}. Give that folder to protoc with -I.");
        return ExitCode.Done;
    }
}
