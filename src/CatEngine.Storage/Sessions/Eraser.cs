using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>Erases a subject's sessions, and keeps the record of having done so.</summary>
internal sealed class Eraser(Database database, SessionStore sessions, TimeProvider clock)
{
    /// <summary>More than this is no one person's, but a mistake in saying who is meant.</summary>
    public const int MaxSessions = 1000;

    /// <summary>Null, and no record, where the subject has no sessions.</summary>
    public async Task<Erasure?> EraseAsync(Caller caller, SessionFilter subject, string reason)
    {
        var problems = new List<Problem>();
        SessionTags.CheckText("reason", reason, SessionTags.MaxTextLength, problems);
        InvalidInputException.ThrowIfAny(problems);

        var found = await sessions.ListAsync(subject with { Tenant = caller.Tenant }, afterId: null, MaxSessions + 1);
        if (found.Count > MaxSessions)
        {
            throw new RefusedException(
                Refusal.LimitReached,
                "subject",
                $"more than {MaxSessions} sessions match, so none was erased. Name one person."
            );
        }

        if (found.Count == 0)
        {
            return null;
        }

        var now = clock.Now();
        var erasure = new Erasure(
            $"{Guid.CreateVersion7(now)}",
            found.ConvertAll(session => session.Id),
            reason,
            caller.Name,
            now
        );
        await database.WriteAsync(
            new Write(
                new Statement(
                    "INSERT INTO erasures (tenant, id, session_ids, reason, caller, erased_at) VALUES ($1, $2, "
                        + "$3, $4, $5, $6)",
                    caller.Tenant,
                    erasure.Id,
                    string.Join(' ', erasure.SessionIds),
                    reason,
                    caller.Name,
                    now.Microseconds()
                ),
                [.. found.SelectMany(SessionStore.Deletions)]
            )
        );
        database.Scrub();
        return erasure;
    }

    /// <summary>Oldest first.</summary>
    public ValueTask<List<Erasure>> ListAsync(Caller caller, string? afterId, int count) =>
        database.ListAsync(
            new(
                "SELECT id, session_ids, reason, caller, erased_at FROM erasures WHERE tenant = $1 AND id > $2 "
                    + "ORDER BY id LIMIT $3",
                caller.Tenant,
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
}
