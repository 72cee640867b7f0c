using CatEngine.Sessions;
using CatEngine.Sessions.Feed;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Feed;

/// <summary>The change feed as rows.</summary>
internal sealed class SqlFeedStore(Database database) : IFeedStore
{
    private const string Columns = "kind, session_id, visit_id, instrument_id, revision, occurred_at";

    // Holds the tenant's row until the commit. The statement after it therefore sees every position given so far.
    private const string TakeTurn =
        "INSERT INTO feeds (tenant, turns) VALUES ($1, 1) ON CONFLICT (tenant) DO UPDATE SET turns = feeds.turns + 1";

    private const int MostAtOnce = 2000;

    // One session's changes commit one after another, so their ids are in their order.
    private static readonly string Waiting =
        $"SELECT id FROM changes WHERE tenant = $1 AND place IS NULL ORDER BY id LIMIT {MostAtOnce}";

    private static readonly string Number = $"""
        UPDATE changes SET place = numbered.place
        FROM (
          SELECT id, row_number() OVER (ORDER BY id)
            + (SELECT coalesce(max(place), 0) FROM changes WHERE tenant = $1 AND place IS NOT NULL) AS place
          FROM ({Waiting}) waiting
        ) numbered
        WHERE changes.id = numbered.id
        """;

    public static Statement Insert(string tenant, Change change) =>
        new(
            $"INSERT INTO changes (tenant, {Columns}) VALUES ($1, $2, $3, $4, $5, $6, $7)",
            tenant,
            change.Kind.Name(),
            change.SessionId,
            change.VisitId,
            change.InstrumentId,
            change.Revision,
            change.Time.Microseconds()
        );

    public async Task<bool> NumberAsync(string tenant)
    {
        var waiting = await database.ListAsync(new($"SELECT count(*) FROM ({Waiting}) waiting", tenant), row =>
            row.GetInt64(0)
        );
        if (waiting[0] > 0)
        {
            await database.WriteAsync(new Write(new(TakeTurn, tenant), new Statement(Number, tenant)));
        }

        return waiting[0] == MostAtOnce;
    }

    public ValueTask<List<Change>> ListAsync(string tenant, long from, int count) =>
        database.ListAsync(
            new(
                $"SELECT {Columns}, place FROM changes WHERE tenant = $1 AND place >= $2 ORDER BY place LIMIT $3",
                tenant,
                from,
                count
            ),
            row => new Change(
                row.Member<ChangeKind>(0),
                row.GetString(1),
                row.TextOrNull(2),
                row.GetString(3),
                row.GetInt32(4),
                row.Time(5)
            )
            {
                Position = row.GetInt64(6),
            }
        );
}
