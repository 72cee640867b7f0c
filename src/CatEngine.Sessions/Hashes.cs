using System.Security.Cryptography;
using System.Text;

namespace CatEngine.Sessions;

internal static class Hashes
{
    /// <summary>The first bytes of the text's SHA-256, in hex. Databases hold these, so it never changes.</summary>
    public static string Of(string text, int bytes = 16) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, bytes);
}
