using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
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
        kestrel.Limits.MaxConcurrentConnections = Limits.Connections;
        Open(options.GrpcPort, HttpProtocols.Http2);
        Open(options.HttpPort, options.TlsCertificate is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2);

        void Open(int number, HttpProtocols protocols) => kestrel.Listen(options.Host, number, port =>
            {
                port.Protocols = protocols;
                if (options.TlsCertificate is { } path)
                {
                    port.UseHttps(LoadTls(path, options.TlsKey));
                }
            });
    }

    private static HttpsConnectionAdapterOptions LoadTls(string certificatePath, string? keyPath)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificatePath);
            using var certificate = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);

            // Loaded through PKCS #12, since Windows cannot serve with a key that lives only in memory.
            return new HttpsConnectionAdapterOptions
            {
                ServerCertificate = X509CertificateLoader.LoadPkcs12(
                    certificate.Export(X509ContentType.Pkcs12),
                    password: null
                ),
                ServerCertificateChain = chain,
            };
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or ArgumentException or UnauthorizedAccessException)
        {
            throw new ServerStartException(
                $"Cannot use the TLS certificate: {error.Message} Give --tls-cert and --tls-key as PEM files, "
                    + "without a password.",
                error
            );
        }
    }
}
