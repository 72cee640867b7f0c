using CatEngine.Sessions;

namespace CatEngine.Storage.Keys;

/// <summary>What is stored of a key: never the key itself.</summary>
internal sealed record ApiKey(
    string Id,
    string Tenant,
    Role Role,
    string Name,
    byte[] Hash,
    DateTimeOffset CreatedAt,
    DateTimeOffset? RevokedAt
)
{
    public Caller Caller { get; } = new(Tenant, $"key:{Id}");
}
