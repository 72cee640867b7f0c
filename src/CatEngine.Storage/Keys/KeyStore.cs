using System.Security.Cryptography;
using System.Text;
using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Keys;

/// <summary>
/// API keys, written <c>cek_ID_SECRET</c>. The secret is 256 random bits, so one round of SHA-256 guards it.
/// </summary>
internal sealed class KeyStore(Database database, TimeProvider clock)
{
    private const string Prefix = "cek_";
    private const int IdLength = 12;
    private const int SecretLength = 64;

    /// <summary>Returns the id within a key, or null if the text is not shaped like a key.</summary>
    public static string? IdOf(string key) =>
        key.Length == Prefix.Length + IdLength + 1 + SecretLength && key.StartsWith(Prefix, StringComparison.Ordinal)
            ? key.Substring(Prefix.Length, IdLength)
            : null;

    public static byte[] HashOf(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    /// <summary>Returns the new key. Only its hash is stored, so it cannot be shown again.</summary>
    public async Task<string> CreateAsync(string tenant, Role role, string name = "")
    {
        var id = RandomNumberGenerator.GetHexString(IdLength, lowercase: true);
        var key = $"{Prefix}{id}_{RandomNumberGenerator.GetHexString(SecretLength, lowercase: true)}";
        await database.WriteAsync(
            new Write(
                new Statement(
                    "INSERT INTO api_keys (id, tenant, role, name, hash, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
                    id,
                    tenant,
                    role.Name(),
                    name,
                    Convert.ToHexStringLower(HashOf(key)),
                    clock.Now().Microseconds()
                )
            )
        );
        return key;
    }

    public ValueTask<List<ApiKey>> ListAsync() =>
        database.ListAsync(
            new("SELECT id, tenant, role, name, hash, created_at, revoked_at FROM api_keys ORDER BY created_at, id"),
            row => new ApiKey(
                row.GetString(0),
                row.GetString(1),
                row.Member<Role>(2),
                row.GetString(3),
                Convert.FromHexString(row.GetString(4)),
                row.Time(5),
                row.IsDBNull(6) ? null : row.Time(6)
            )
        );

    /// <summary>Returns false if there is no such key. Revoking a key again keeps the first revocation time.</summary>
    public Task<bool> RevokeAsync(string id) =>
        database.WriteAsync(
            new Write(
                new Statement(
                    "UPDATE api_keys SET revoked_at = coalesce(revoked_at, $2) WHERE id = $1",
                    id,
                    clock.Now().Microseconds()
                )
            )
        );

    /// <summary>
    /// Returns the secret that signs session tokens. It is made by the first server to start and shared by all.
    /// </summary>
    public async Task<byte[]> GetTokenSecretAsync()
    {
        await database.WriteAsync(
            new Write(
                new Statement(
                    "INSERT INTO settings (name, value) VALUES ('token_secret', $1) ON CONFLICT DO NOTHING",
                    RandomNumberGenerator.GetHexString(SecretLength)
                )
            )
        );
        var secrets = await database.ListAsync(new("SELECT value FROM settings WHERE name = 'token_secret'"), row =>
            row.GetString(0)
        );
        return Convert.FromHexString(secrets.Single());
    }
}
