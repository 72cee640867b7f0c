using System.Net;
using CatEngine.Instruments;

namespace CatEngine.Server.Hosting;

/// <summary>How a server is set up. A port of 0 takes any free one.</summary>
internal sealed record ServerOptions
{
    public IPAddress Host { get; init; } = IPAddress.Loopback;

    public int GrpcPort { get; init; } = 50051;

    public int HttpPort { get; init; } = 8080;

    public string Database { get; init; } = "catengine.db";

    /// <summary>What every tenant is offered, where that is more than is built in.</summary>
    public Library? Library { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Action<ILoggingBuilder> ConfigureLogging { get; init; } = _ => { };
}
