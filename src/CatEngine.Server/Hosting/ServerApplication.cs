using CatEngine.Server.Errors;
using CatEngine.Server.Services;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Instruments;
using CatEngine.Storage.Sessions;
using Google.Rpc;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace CatEngine.Server.Hosting;

/// <summary>Puts the server's parts together.</summary>
internal static class ServerApplication
{
    public static WebApplication Build(ServerOptions options, Database database, InstrumentCatalog catalog)
    {
        // Empty, so that no appsettings.json or ASPNETCORE_ variable can open a port that the options do not name.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = Limits.MessageBytes;

            // Two ports, because without TLS one cannot offer both HTTP/1.1 and HTTP/2.
            kestrel.Listen(options.Host, options.GrpcPort, port => port.Protocols = HttpProtocols.Http2);
            kestrel.Listen(options.Host, options.HttpPort, port => port.Protocols = HttpProtocols.Http1);
        });

        // gRPC's own log quotes error messages, which may quote answers. A failure to start is reported by the caller.
        builder.Logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Grpc", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Grpc", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        options.ConfigureLogging(builder.Logging);

        builder.Services
            .AddSingleton(options.Clock)
            .AddSingleton(database)
            .AddSingleton(catalog)
            .AddSingleton<SessionStore>()
            .AddSingleton<SessionKeeper>()
            .AddSingleton<ErrorInterceptor>()
            .AddSingleton<ConversionService>()
            .AddSingleton<FileService>()
            .AddSingleton<InstrumentService>()
            .AddSingleton<ScoringService>()
            .AddSingleton<SessionService>()
            .AddRouting()
            .AddGrpcReflection()
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = Limits.MessageBytes;
                grpc.Interceptors.Add<ErrorInterceptor>();
            })
            .AddServiceOptions<FileService>(grpc => grpc.MaxReceiveMessageSize = Limits.FileMessageBytes)
            .AddJsonTranscoding(json => json.TypeRegistry = ErrorResponses.Details);
        builder.Services.AddGrpcHealthChecks().AddCheck<Readiness>("database");

        var app = builder.Build();
        app.UseRouting();
        app.UseGrpcWeb(new GrpcWebOptions { DefaultEnabled = true });
        app.Use(next => context =>
        {
            // gRPC holds each message to a limit of its own, and refuses with a proper status.
            if (context.Request.IsGrpc() && context.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is not null)
            {
                context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
            }

            return next(context);
        });
        app.UseMiddleware<StrictJsonMiddleware>();
        app.MapGrpcService<ConversionService>();
        app.MapGrpcService<FileService>();
        app.MapGrpcService<InstrumentService>();
        app.MapGrpcService<ScoringService>();
        app.MapGrpcService<SessionService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        app.MapHealthChecks("/healthz");
        app.Use(next => context => context.GetEndpoint() is null ? NoSuchRoute(context) : next(context));
        return app;
    }

    private static Task NoSuchRoute(HttpContext context) => context.RefuseAsync(Statuses.Of(
        context.Request.IsGrpc() ? Code.Unimplemented : Code.NotFound,
        "ROUTE_NOT_FOUND",
        new Problem("", $"There is no route {Problem.Quote(context.Request.Path.Value)}. Try GET /v1/instruments.")));
}
