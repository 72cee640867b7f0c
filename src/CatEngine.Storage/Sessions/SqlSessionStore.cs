using System.Collections.ObjectModel;
using System.Data.Common;
using System.Text.Json;
using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>Sessions as rows.</summary>
internal sealed class SqlSessionStore(Database database) : ISessionStore
{
    private const string Columns =
        "id, tenant, instrument_id, instrument_version, wording_version, preset, design, language, external_id, "
        + "labels, request_id, request_hash, expires_at";

    private const int ColumnCount = 13;

    private const string InsertSession = $"""
        INSERT INTO sessions ({Columns}, created_at, finished)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)
        ON CONFLICT DO NOTHING
        """;

    // A statement of its own after the insert, since on PostgreSQL the insert may have waited for the very erasure
    // that left the tombstone. With the session gone, its events break their foreign key and the write has no effect.
    private const string DropIfErased =
        "DELETE FROM sessions WHERE id = $1 AND EXISTS (SELECT 1 FROM tombstones WHERE hash = $2)";

    private const string BackfillPlace = "name = 'final_scores_stored_up_to'";

    public Task<bool> TryCreateAsync(SessionLog session)
    {
        var (id, tenant, setup, tags, expiry) = session.Header;
        var insert = new Statement(
            InsertSession,
            id,
            tenant,
            setup.InstrumentId,
            setup.InstrumentKey,
            setup.WordingKey,
            setup.Preset,
            setup.Design,
            tags.Language,
            tags.ExternalId,
            tags.Labels.Count == 0 ? null : JsonSerializer.Serialize(tags.Labels, StoredJson.Default.Labels),
            tags.RequestId,
            tags.RequestHash,
            expiry.Microseconds(),
            session.Events[0].Time.Microseconds(),
            session.IsFinished ? 1 : 0
        );
        List<Statement> rest = Tombstones.Of(tenant, tags) is { } tombstone ? [new(DropIfErased, id, tombstone)] : [];
        rest.AddRange(session.Events.Select(entry => EventRows.Insert(id, entry)));
        rest.AddRange(
            tags.Labels.Select(label => new Statement(
                "INSERT INTO session_labels (tenant, name, value, session_id) VALUES ($1, $2, $3, $4)",
                tenant,
                label.Key,
                label.Value,
                id
            ))
        );
        return database.WriteAsync(new Write(insert, rest));
    }

    public Task<bool> TryAppendAsync(SessionLog before, SessionLog after)
    {
        var insert = EventRows.Append(after.Id, after.Events[^1], before.Events[^1]);
        return database.WriteAsync(
            before.IsFinished == after.IsFinished
                ? new Write(insert)
                : new Write(
                    insert,
                    new Statement("UPDATE sessions SET finished = $1 WHERE id = $2", after.IsFinished ? 1 : 0, after.Id)
                )
        );
    }

    public async ValueTask<SessionLog?> FindAsync(string tenant, string id) =>
        (await LoadAsync(new("SELECT * FROM sessions WHERE id = $1 AND tenant = $2", id, tenant))).SingleOrDefault();

    /// <summary>For someone at the database itself.</summary>
    public async ValueTask<SessionLog?> FindInAnyTenantAsync(string id) =>
        (await LoadAsync(new("SELECT * FROM sessions WHERE id = $1", id))).SingleOrDefault();

    public async ValueTask<SessionLog?> FindByRequestAsync(string tenant, string requestId) =>
        (
            await LoadAsync(new("SELECT * FROM sessions WHERE tenant = $1 AND request_id = $2", tenant, requestId))
        ).SingleOrDefault();

    public async ValueTask<bool> WasErasedAsync(string tenant, SessionTags start) =>
        Tombstones.Of(tenant, start) is { } hash
        && await database.ListAsync(new("SELECT 1 FROM tombstones WHERE hash = $1", hash), _ => true) is [_];

    public ValueTask<List<SessionLog>> ListAsync(
        SessionFilter filter,
        string? afterId,
        int count,
        DateTimeOffset now
    ) => LoadAsync(SessionQuery.Select(filter, afterId, count, now));

    public async ValueTask<string?> GetBackfillPlaceAsync() =>
        (
            await database.ListAsync(new($"SELECT value FROM settings WHERE {BackfillPlace}"), row => row.GetString(0))
        ).SingleOrDefault();

    public Task BackfillAsync(IReadOnlyList<(SessionLog Session, FinalScores Final)> results, string? place) =>
        database.WriteAsync(
            new Write(
                place is null
                    ? new Statement($"DELETE FROM settings WHERE {BackfillPlace}")
                    : new Statement($"UPDATE settings SET value = $1 WHERE {BackfillPlace}", place),
                [.. results.Select(result => EventRows.SetFinalScores(result.Session, result.Final))]
            )
        );

    private static SessionHeader ReadHeader(DbDataReader row) =>
        new(
            row.GetString(0),
            row.GetString(1),
            new TestSetup(row.GetString(2), row.GetString(3), row.TextOrNull(4), row.TextOrNull(5), row.GetString(6)),
            new SessionTags(
                row.TextOrNull(7),
                row.TextOrNull(8),
                row.TextOrNull(9) is { } labels
                    ? JsonSerializer.Deserialize(labels, StoredJson.Default.Labels)!
                    : ReadOnlyDictionary<string, string>.Empty,
                row.TextOrNull(10),
                row.TextOrNull(11)
            ),
            row.Time(12)
        );

    /// <summary>
    /// Reads the selected sessions and their events in one statement, so that both are from the same moment.
    /// </summary>
    private async ValueTask<List<SessionLog>> LoadAsync(Statement selection)
    {
        var sql = $"""
            SELECT {Columns}, {EventRows.Columns}
            FROM ({selection.Sql}) s JOIN session_events e ON e.session_id = s.id
            ORDER BY s.id, e.sequence
            """;
        var stored = new List<(SessionHeader Header, List<SessionEvent> Events)>();
        await database.ReadAsync(new(sql, selection.Values), row =>
        {
            var entry = EventRows.Read(row, first: ColumnCount);
            if (entry.Sequence == 1)
            {
                stored.Add((ReadHeader(row), []));
            }

            stored[^1].Events.Add(entry);
        });
        return stored.ConvertAll(session => new SessionLog(session.Header, [.. session.Events]));
    }
}
