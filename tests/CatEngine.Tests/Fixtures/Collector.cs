using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace CatEngine.Tests.Fixtures;

/// <summary>Receives OpenTelemetry's exports over HTTP, on a free loopback port.</summary>
internal sealed class Collector(WebApplication app) : IAsyncDisposable
{
    /// <summary>Everything that was sent to each path.</summary>
    public ConcurrentDictionary<string, string> Received { get; } = new();

    public string Url => app.Urls.First();

    public static async Task<Collector> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        var collector = new Collector(app);
        app.Run(async context =>
        {
            var body = await new StreamReader(context.Request.Body).ReadToEndAsync();
            collector.Received.AddOrUpdate(context.Request.Path, body, (_, earlier) => earlier + body);
        });
        await app.StartAsync();
        return collector;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
