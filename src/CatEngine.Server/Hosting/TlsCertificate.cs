using System.Diagnostics;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace CatEngine.Server.Hosting;

/// <summary>The server's certificate, read again when its files change, so that a renewal needs no restart.</summary>
internal sealed class TlsCertificate
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(1);

    private readonly string certificatePath;
    private readonly string keyPath;
    private readonly Lock gate = new();
    private (string Certificate, string Key) texts;
    private SslStreamCertificateContext context;
    private long checkedAt = Stopwatch.GetTimestamp();

    /// <exception cref="ServerStartException">The files cannot be used.</exception>
    public TlsCertificate(string certificatePath, string? keyPath)
    {
        (this.certificatePath, this.keyPath) = (certificatePath, keyPath ?? certificatePath);
        try
        {
            texts = ReadTexts();
            context = Load(texts);
        }
        catch (Exception error) when (IsBadFile(error))
        {
            throw new ServerStartException(
                $"Cannot use the TLS certificate: {error.Message} Give --tls-cert and --tls-key as PEM files, "
                    + "without a password.",
                error
            );
        }
    }

    /// <summary>Keeps the last good certificate while the files are unusable, as in the middle of a renewal.</summary>
    public SslStreamCertificateContext Current(ILogger logger)
    {
        lock (gate)
        {
            if (Stopwatch.GetElapsedTime(checkedAt) < CheckEvery)
            {
                return context;
            }

            checkedAt = Stopwatch.GetTimestamp();
            try
            {
                // By content, since a renewal often only moves a symbolic link.
                if (ReadTexts() is var latest && latest != texts)
                {
                    texts = latest;
                    context = Load(latest);
                }
            }
            catch (Exception error) when (IsBadFile(error))
            {
                logger.CertificateNotRenewed(error.Message);
            }

            return context;
        }
    }

    private static bool IsBadFile(Exception error) =>
        error is CryptographicException or IOException or ArgumentException or UnauthorizedAccessException;

    private static SslStreamCertificateContext Load((string Certificate, string Key) pem)
    {
        var chain = new X509Certificate2Collection();
        chain.ImportFromPem(pem.Certificate);
        using var certificate = X509Certificate2.CreateFromPem(pem.Certificate, pem.Key);

        // Loaded through PKCS #12, since Windows cannot serve with a key that lives only in memory.
        var served = X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
        return SslStreamCertificateContext.Create(served, chain, offline: true);
    }

    private (string, string) ReadTexts() => (File.ReadAllText(certificatePath), File.ReadAllText(keyPath));
}
