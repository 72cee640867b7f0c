using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace CatEngine.Server.Access;

/// <summary>
/// Writes tokens as <c>cet.SESSION.KEY.EXPIRY.SCORES.SIGNATURE</c>, signed with HMAC-SHA256. Nothing is stored, so
/// any server can check a token that another issued.
/// </summary>
internal sealed class TokenSigner(byte[] secret)
{
    public const string Prefix = "cet.";

    public string Sign(SessionToken token)
    {
        var expiry = token.ExpiresAt.ToUnixTimeSeconds();
        var claims = $"{Prefix}{token.SessionId}.{token.KeyId}.{expiry}.{(token.ShowsScores ? 1 : 0)}";
        return $"{claims}.{Signature(claims)}";
    }

    /// <summary>Returns null if the text is not a token that was signed here.</summary>
    public SessionToken? Read(string text) =>
        text.Split('.') is [_, var session, var key, var expiry, var scores, var signature]
        && CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(signature),
            Encoding.UTF8.GetBytes(Signature(text[..text.LastIndexOf('.')]))
        )
            ? new SessionToken(
                session,
                key.Length > 0 ? key : null,
                DateTimeOffset.FromUnixTimeSeconds(long.Parse(expiry, null)),
                scores == "1"
            )
            : null;

    private string Signature(string claims) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes(claims)));
}
