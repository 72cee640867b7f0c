using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace CatEngine.Tests.Fixtures;

internal static class Certificates
{
    /// <summary>Writes NAME.crt and NAME.key, for a new certificate that is its own authority.</summary>
    public static X509Certificate2 WriteSelfSigned(this ScratchFolder folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        folder.Write($"{name}.crt", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
