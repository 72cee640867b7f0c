using System.Net;
using Grpc.Core;
using Grpc.Health.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CatEngine.Load;

/// <summary>The baseline: the same Kestrel and gRPC with no middleware, and one unary call that does nothing.</summary>
internal sealed class EmptyServer : Health.HealthBase
{
    private static readonly Task<HealthCheckResponse> Nothing = Task.FromResult(new HealthCheckResponse());

    public static async Task RunAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2)
            );
        builder.Services.AddRouting().AddSingleton<EmptyServer>().AddGrpc();
        await using var app = builder.Build();
        app.MapGrpcService<EmptyServer>();
        await app.StartAsync();
        Console.WriteLine($"gRPC {app.Urls.First()}\nHTTP {app.Urls.First()}");
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(30));
        await app.WaitForShutdownAsync(limit.Token);
    }

    public override Task<HealthCheckResponse> Check(HealthCheckRequest request, ServerCallContext context) => Nothing;
}
