using System.CommandLine;
using System.Net;
using CatEngine.Cli.Options;
using CatEngine.Server.Hosting;
using Microsoft.Extensions.Logging;

namespace CatEngine.Cli.Commands;

internal sealed class ServeCommand : Subcommand
{
    private static readonly ServerOptions Defaults = new();

    private readonly Setting host = new("--host", "ADDRESS", $"The IP address to listen on. Default {Defaults.Host}.");
    private readonly Setting grpcPort = new("--grpc-port", "PORT", $"For gRPC. Default {Defaults.GrpcPort}.");
    private readonly Setting httpPort = new("--http-port", "PORT", $"For JSON and gRPC-Web. Default {Defaults.HttpPort}.");
    private readonly Setting database = new("--database", "FILE", $"A SQLite file. Default {Defaults.Database}.");
    private readonly Setting instruments = Setting.Instruments();

    public ServeCommand(Terminal terminal)
        : base(terminal, "serve", "Run the service.", "serve --database trial.db") =>
        Add([host, grpcPort, httpPort, database, instruments]);

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        await using var server = await RunningServer.StartAsync(ReadOptions(parsed));
        var http = server.HttpAddress.GetLeftPart(UriPartial.Authority);
        Terminal.Output.WriteLine($$"""
            CatEngine is listening.
              gRPC      {{server.GrpcAddress.GetLeftPart(UriPartial.Authority)}}
              HTTP      {{http}}  (JSON and gRPC-Web)
              Database  {{server.DatabaseName}}
            Start a knee test:
              curl {{http}}/v1/sessions --json '{"instrumentId": "oks"}'
            """);
        await server.WaitForShutdownAsync();
        return ExitCode.Done;
    }

    private ServerOptions ReadOptions(ParseResult parsed) => new()
    {
        Host = host.Read(parsed, Terminal, Defaults.Host, ParseHost, "an IP address, such as 127.0.0.1"),
        GrpcPort = grpcPort.Read(parsed, Terminal, Defaults.GrpcPort, ParsePort, "a port from 0 to 65535"),
        HttpPort = httpPort.Read(parsed, Terminal, Defaults.HttpPort, ParsePort, "a port from 0 to 65535"),
        Database = database.Read(parsed, Terminal) ?? Defaults.Database,
        Library = instruments.Read(parsed, Terminal) is { } folder ? DefinitionFiles.LoadFolder(folder) : null,
        ConfigureLogging = logging => logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace),
    };

    private static IPAddress? ParseHost(string text) =>
        text == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(text, out var address) ? address : null;

    private static object? ParsePort(string text) => ushort.TryParse(text, out var port) ? (int)port : null;
}
