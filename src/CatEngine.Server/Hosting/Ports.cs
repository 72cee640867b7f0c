using System.Net.Security;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace CatEngine.Server.Hosting;

/// <summary>Where and how the server listens.</summary>
internal static class Ports
{
    /// <summary>Opens two ports, because without TLS one port cannot offer both HTTP/1.1 and HTTP/2.</summary>
    public static void Listen(this KestrelServerOptions kestrel, ServerOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = Limits.MessageBytes;
        kestrel.Limits.MaxConcurrentConnections = options.MaxConnections;

        // A file that waits its turn fills its stream's window. The connection's must leave room for every other call.
        // It is doubled because Kestrel gives read bytes back only once they reach half of the window.
        var http2 = kestrel.Limits.Http2;
        http2.InitialConnectionWindowSize = 2 * (Limits.FilesWaiting + 1) * http2.InitialStreamWindowSize;

        var certificate = options.TlsCertificate is { } path ? new TlsCertificate(path, options.TlsKey) : null;
        Open(options.GrpcPort, HttpProtocols.Http2);
        Open(options.HttpPort, certificate is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2);

        void Open(int number, HttpProtocols protocols) =>
            kestrel.Listen(options.Host, number, port => Configure(port, protocols, certificate));
    }

    private static void Configure(ListenOptions port, HttpProtocols protocols, TlsCertificate? certificate)
    {
        port.Protocols = protocols;
        if (certificate is not null)
        {
            var logger = port.ApplicationServices.GetRequiredService<ILogger<TlsCertificate>>();
            port.UseHttps(
                new TlsHandshakeCallbackOptions
                {
                    OnConnection = _ =>
                        new(
                            new SslServerAuthenticationOptions
                            {
                                ServerCertificateContext = certificate.Current(logger),
                            }
                        ),
                }
            );
        }
    }
}
