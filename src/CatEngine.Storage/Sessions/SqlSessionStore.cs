using System.Data.Common;
using System.Text.Json;
using CatEngine.Adaptive;
using CatEngine.Sessions;
using CatEngine.Sessions.Erasing;
using CatEngine.Sessions.Stored;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>Sessions, their events and erasures as rows.</summary>
internal sealed class SqlSessionStore(Database database) : ISessionStore
{
    private const string InsertSession = """
        INSERT INTO sessions (id, tenant, instrument_id, instrument_version, preset, design, language, external_id,
          labels, request_id, request_hash, created_at, expires_at, finished)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
        ON CONFLICT DO NOTHING
        """;

    private const string InsertEvent = """
        INSERT INTO session_events (session_id, sequence, kind, item_id, value, theta, sem, next_item_id, stop_reason,
          caller, occurred_at, above_cut)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)
        ON CONFLICT DO NOTHING
        """;

    // Inserts only after the event that the server last saw. After a failover or a restore, that event may be gone,
    // or another may have its number. Its time, to the microsecond, and its content tell it from any other.
    private const string AppendEvent = """
        INSERT INTO session_events (session_id, sequence, kind, item_id, value, theta, sem, next_item_id, stop_reason,
          caller, occurred_at, above_cut)
        SELECT session_id, sequence + 1, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12
        FROM session_events
        WHERE session_id = $1 AND sequence = $2 - 1 AND occurred_at = $13 AND kind = $14
          AND item_id IS NOT DISTINCT FROM $15 AND value IS NOT DISTINCT FROM $16
        ON CONFLICT DO NOTHING
        """;

    public Task<bool> TryCreateAsync(Session session)
    {
        var (id, tenant, test, tags, expiry) = session.Header;
        var insert = new Statement(
            InsertSession,
            id,
            tenant,
            test.Instrument.Id,
            test.Instrument.Version,
            test.Preset,
            test.DesignText,
            tags.Language,
            tags.ExternalId,
            tags.Labels.Count == 0 ? null : JsonSerializer.Serialize(tags.Labels),
            tags.RequestId,
            tags.RequestHash,
            session.Events[0].Time.Microseconds(),
            expiry.Microseconds(),
            session.IsFinished ? 1 : 0
        );
        var labels = tags.Labels.Select(label => new Statement(
            "INSERT INTO session_labels (tenant, name, value, session_id) VALUES ($1, $2, $3, $4)",
            tenant,
            label.Key,
            label.Value,
            id
        ));
        return database.WriteAsync(
            new Write(insert, [.. session.Events.Select(entry => Insert(id, entry)), .. labels])
        );
    }

    public Task<bool> TryAppendAsync(Session before, Session after)
    {
        var last = before.Events[^1];
        var insert = new Statement(
            AppendEvent,
            [
                .. Insert(after.Id, after.Events[^1]).Values,
                last.Time.Microseconds(),
                last.Kind.Name(),
                last.ItemId,
                last.Value,
            ]
        );
        return database.WriteAsync(
            before.IsFinished == after.IsFinished
                ? new Write(insert)
                : new Write(
                    insert,
                    new Statement("UPDATE sessions SET finished = $1 WHERE id = $2", after.IsFinished ? 1 : 0, after.Id)
                )
        );
    }

    public async ValueTask<StoredSession?> FindAsync(string tenant, string id) =>
        (await LoadAsync(new("SELECT * FROM sessions WHERE id = $1 AND tenant = $2", id, tenant))).SingleOrDefault();

    public async ValueTask<StoredSession?> FindByRequestAsync(string tenant, string requestId) =>
        (
            await LoadAsync(new("SELECT * FROM sessions WHERE tenant = $1 AND request_id = $2", tenant, requestId))
        ).SingleOrDefault();

    public ValueTask<List<StoredSession>> ListAsync(
        SessionFilter filter,
        string? afterId,
        int count,
        DateTimeOffset now
    ) => LoadAsync(SessionQuery.Select(filter, afterId, count, now));

    public async Task EraseAsync(string tenant, Erasure erasure, IReadOnlyList<StoredSession> sessions)
    {
        var record = new Statement(
            "INSERT INTO erasures (tenant, id, session_ids, reason, caller, erased_at) VALUES ($1, $2, $3, $4, $5, $6)",
            tenant,
            erasure.Id,
            string.Join(' ', erasure.SessionIds),
            erasure.Reason,
            erasure.Caller,
            erasure.Time.Microseconds()
        );
        await database.WriteAsync(new Write(record, [.. sessions.SelectMany(Deletions)]));
        database.Scrub();
    }

    public ValueTask<List<Erasure>> ListErasuresAsync(string tenant, string? afterId, int count) =>
        database.ListAsync(
            new(
                "SELECT id, session_ids, reason, caller, erased_at FROM erasures WHERE tenant = $1 AND id > $2 "
                    + "ORDER BY id LIMIT $3",
                tenant,
                afterId ?? "",
                count
            ),
            row => new Erasure(
                row.GetString(0),
                row.GetString(1).Split(' '),
                row.GetString(2),
                row.GetString(3),
                row.Time(4)
            )
        );

    private static IEnumerable<Statement> Deletions(StoredSession session) =>
        [
            new("DELETE FROM sessions WHERE id = $1", session.Id),
            .. session.Tags.Labels.Select(label => new Statement(
                "DELETE FROM session_labels WHERE tenant = $1 AND name = $2 AND value = $3 AND session_id = $4",
                session.Tenant,
                label.Key,
                label.Value,
                session.Id
            )),
        ];

    private static Statement Insert(string sessionId, SessionEvent entry) =>
        new(
            InsertEvent,
            sessionId,
            entry.Sequence,
            entry.Kind.Name(),
            entry.ItemId,
            entry.Value,
            entry.Outcome.Estimate?.Theta,
            entry.Outcome.Estimate?.Sem,
            entry.Outcome.NextItem?.Id,
            entry.Outcome.StopReason?.Name(),
            entry.Caller,
            entry.Time.Microseconds(),
            entry.Outcome.ProbabilityAboveCut
        );

    /// <summary>
    /// Reads the selected sessions and their events in one statement, so that both are from the same moment.
    /// </summary>
    private async ValueTask<List<StoredSession>> LoadAsync(Statement selection)
    {
        var sql = $"""
            SELECT s.id, s.tenant, s.instrument_version, s.preset, s.design, s.language, s.external_id, s.labels,
              s.request_id, s.request_hash, s.expires_at,
              e.sequence, e.kind, e.item_id, e.value, e.theta, e.sem, e.next_item_id, e.stop_reason, e.caller,
              e.occurred_at, e.above_cut
            FROM ({selection.Sql}) s JOIN session_events e ON e.session_id = s.id
            ORDER BY s.id, e.sequence
            """;
        var stored = new List<StoredSession>();
        await database.ReadAsync(new(sql, selection.Values), row =>
        {
            var entry = ReadEvent(row, first: 11);
            if (entry.Sequence == 1)
            {
                stored.Add(ReadSession(row));
            }

            stored[^1].Events.Add(entry);
        });
        return stored;
    }

    private static StoredSession ReadSession(DbDataReader row) =>
        new(
            row.GetString(0),
            row.GetString(1),
            row.GetString(2),
            row.TextOrNull(3),
            row.GetString(4),
            new SessionTags(
                row.TextOrNull(5),
                row.TextOrNull(6),
                row.TextOrNull(7) is { } labels ? JsonSerializer.Deserialize<Dictionary<string, string>>(labels)! : [],
                row.TextOrNull(8),
                row.TextOrNull(9)
            ),
            row.Time(10)
        );

    private static StoredEvent ReadEvent(DbDataReader row, int first) =>
        new(
            row.GetInt32(first),
            row.Member<EventKind>(first + 1),
            row.TextOrNull(first + 2),
            row.IntegerOrNull(first + 3),
            row.IsDBNull(first + 4) ? null : (row.GetDouble(first + 4), row.GetDouble(first + 5)),
            row.TextOrNull(first + 6),
            row.IsDBNull(first + 7) ? null : row.Member<StopReason>(first + 7),
            row.GetString(first + 8),
            row.Time(first + 9),
            row.IsDBNull(first + 10) ? null : row.GetDouble(first + 10)
        );
}
