using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>
/// What is left of an erased start: a hash of the whole request, with its request id. It recognises a late retry, holds
/// no time, and points at no erasure. A start with no request id has none, since its retry looks like a new start.
/// </summary>
internal static class Tombstones
{
    public static Statement[] Insert(string tenant, string? requestHash) =>
        requestHash is null
            ? []
            : [new("INSERT INTO tombstones (hash) VALUES ($1) ON CONFLICT DO NOTHING", HashOf(tenant, requestHash))];

    public static Statement Find(string tenant, string requestHash) =>
        new("SELECT 1 FROM tombstones WHERE hash = $1", HashOf(tenant, requestHash));

    /// <summary>
    /// Follows the insert of a session or a visit as a statement of its own, since on PostgreSQL the insert may have
    /// waited for the very erasure that left the tombstone. With the row gone, its first event breaks a foreign key and
    /// the write has no effect.
    /// </summary>
    public static Statement[] DropIfErased(string table, string id, string tenant, string? requestHash) =>
        requestHash is null
            ? []
            :
            [
                new(
                    $"DELETE FROM {table} WHERE id = $1 AND EXISTS (SELECT 1 FROM tombstones WHERE hash = $2)",
                    id,
                    HashOf(tenant, requestHash)
                ),
            ];

    private static string HashOf(string tenant, string requestHash) => Hashes.Of($"{tenant}\n{requestHash}");
}
