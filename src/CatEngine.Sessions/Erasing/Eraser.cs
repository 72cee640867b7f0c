using CatEngine.Sessions.Stored;

namespace CatEngine.Sessions.Erasing;

/// <summary>Erases a subject's sessions, and keeps the record of having done so.</summary>
internal sealed class Eraser(ISessionStore store, TimeProvider clock)
{
    /// <summary>No one person has more sessions than this, so a filter that matches more is a mistake.</summary>
    public const int MaxSessions = 1000;

    /// <summary>Returns null, and records nothing, if the subject has no sessions.</summary>
    public async Task<Erasure?> EraseAsync(Caller caller, SessionFilter subject, string reason)
    {
        var problems = new List<Problem>();
        SessionTags.CheckText("reason", reason, SessionTags.MaxTextLength, problems);
        InvalidInputException.ThrowIfAny(problems);

        subject.Check();
        var now = clock.Now();
        var found = await store.ListAsync(subject with { Tenant = caller.Tenant }, afterId: null, MaxSessions + 1, now);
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

        var erasure = new Erasure(
            $"{Guid.CreateVersion7(now)}",
            found.ConvertAll(session => session.Id),
            reason,
            caller.Name,
            now
        );
        await store.EraseAsync(caller.Tenant, erasure, found);
        return erasure;
    }

    /// <summary>Returns one page, oldest first.</summary>
    public ValueTask<List<Erasure>> ListAsync(Caller caller, string? afterId, int count) =>
        store.ListErasuresAsync(caller.Tenant, afterId, count);
}
