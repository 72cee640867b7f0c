using System.Net;
using System.Net.Sockets;
using CatEngine.Instruments;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Instruments;
using Microsoft.Extensions.Hosting;

namespace CatEngine.Server.Hosting;

/// <summary>A server that is listening. Disposing it finishes the calls under way, then closes the database.</summary>
internal sealed class RunningServer(WebApplication app, Database database) : IAsyncDisposable
{
    public Uri GrpcAddress { get; } = new(app.Urls.First());

    public Uri HttpAddress { get; } = new(app.Urls.Last());

    public string DatabaseName => database.Name;

    /// <exception cref="ServerStartException">It may not, or cannot, listen where it was told to.</exception>
    /// <exception cref="DatabaseOpenException">The database cannot be used.</exception>
    public static async Task<RunningServer> StartAsync(ServerOptions options)
    {
        if (!IPAddress.IsLoopback(options.Host))
        {
            throw new ServerStartException(
                $"Refusing to listen on {options.Host}: the server has no access control. Use --host 127.0.0.1.");
        }

        var database = Database.Open(options.Database);
        WebApplication? app = null;
        try
        {
            var catalog = new InstrumentCatalog(database, options.Library ?? Library.BuiltIn, options.Clock);
            await catalog.StoreServedAsync();
            app = ServerApplication.Build(options, database, catalog);
            await ListenAsync(app);
            return new RunningServer(app, database);
        }
        catch
        {
            await (app?.DisposeAsync() ?? ValueTask.CompletedTask);
            database.Dispose();
            throw;
        }
    }

    /// <summary>Completes after SIGTERM or Ctrl+C.</summary>
    public Task WaitForShutdownAsync() => app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        database.Dispose();
    }

    private static async Task ListenAsync(WebApplication app)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new ServerStartException(
                $"Cannot listen: {error.Message.TrimEnd('.')}. Choose another --host, --grpc-port or --http-port.", error);
        }
    }
}
