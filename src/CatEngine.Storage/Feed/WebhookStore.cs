using System.Security.Cryptography;
using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Feed;

/// <summary>
/// Webhooks as rows. A server delivers to one under a lease, which it renews while it works and which lapses if it is
/// killed.
/// </summary>
internal sealed class WebhookStore(Database database, TimeProvider clock)
{
    private const string LastPosition =
        "SELECT coalesce(max(place), 0) FROM changes c WHERE place IS NOT NULL AND c.tenant =";

    private readonly SqlFeedStore feed = new(database);

    /// <param name="fromBeginning">False to leave out the changes so far.</param>
    public async Task<(string Id, string Secret)> AddAsync(string tenant, Uri url, bool fromBeginning)
    {
        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        var secret = Webhook.SecretPrefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        await NumberAllAsync(tenant);
        await database.WriteAsync(
            new Write(
                new Statement(
                    "INSERT INTO webhooks (id, tenant, url, secret, created_at, failures, not_before, delivered) "
                        + $"VALUES ($1, $2, $3, $4, $5, 0, 0, {(fromBeginning ? "0" : $"({LastPosition} $2)")})",
                    id,
                    tenant,
                    url.AbsoluteUri,
                    secret,
                    clock.Now().Microseconds()
                )
            )
        );
        return (id, secret);
    }

    /// <summary>
    /// Returns every webhook, with the changes that were committed before this call counted as waiting.
    /// </summary>
    public async Task<List<Webhook>> ListAsync()
    {
        var tenants = await database.ListAsync(new("SELECT DISTINCT tenant FROM webhooks"), row => row.GetString(0));
        foreach (var tenant in tenants)
        {
            await NumberAllAsync(tenant);
        }

        var sql = $"""
            SELECT id, tenant, url, secret, delivered, ({LastPosition} w.tenant) - delivered, failures, last_error,
              not_before, delivered_at
            FROM webhooks w ORDER BY created_at, id
            """;
        return tenants.Count == 0
            ? []
            : await database.ListAsync(new(sql), row => new Webhook(
                row.GetString(0),
                row.GetString(1),
                row.GetString(2),
                row.GetString(3),
                row.GetInt64(4),
                row.GetInt64(5),
                row.GetInt32(6),
                row.TextOrNull(7),
                row.Time(8),
                row.IsDBNull(9) ? null : row.Time(9)
            ));
    }

    /// <summary>Returns false if there is no such webhook.</summary>
    public Task<bool> RemoveAsync(string id) => RunAsync("DELETE FROM webhooks WHERE id = $1", id);

    /// <summary>Ends any pause. Returns false if there is no such webhook.</summary>
    public Task<bool> RetryNowAsync(string id) =>
        RunAsync(
            "UPDATE webhooks SET not_before = CASE WHEN holder IS NULL THEN 0 ELSE not_before END WHERE id = $1",
            id
        );

    /// <summary>Returns false if the webhook has changed since it was read, as when another server took it.</summary>
    public Task<bool> TryLeaseAsync(Webhook webhook, string holder, TimeSpan time) =>
        RunAsync(
            "UPDATE webhooks SET holder = $2, not_before = $3 WHERE id = $1 AND not_before = $4 AND delivered = $5",
            webhook.Id,
            holder,
            (clock.Now() + time).Microseconds(),
            webhook.NotBefore.Microseconds(),
            webhook.Delivered
        );

    /// <summary>
    /// Saves the progress, and keeps the lease until the webhook's <see cref="Webhook.NotBefore"/> or gives it up.
    /// Returns false if the lease was lost, or the webhook removed.
    /// </summary>
    public Task<bool> TrySaveAsync(Webhook webhook, string holder, bool keepsLease) =>
        RunAsync(
            "UPDATE webhooks SET holder = $3, delivered = $4, failures = $5, last_error = $6, not_before = $7, "
                + "delivered_at = $8 WHERE id = $1 AND holder = $2",
            webhook.Id,
            holder,
            keepsLease ? holder : null,
            webhook.Delivered,
            webhook.Failures,
            webhook.LastError,
            webhook.NotBefore.Microseconds(),
            webhook.DeliveredAt?.Microseconds()
        );

    private async Task NumberAllAsync(string tenant)
    {
        bool hasMore;
        do
        {
            hasMore = await feed.NumberAsync(tenant);
        } while (hasMore);
    }

    private Task<bool> RunAsync(string sql, params object?[] values) =>
        database.WriteAsync(new Write(new Statement(sql, values)));
}
