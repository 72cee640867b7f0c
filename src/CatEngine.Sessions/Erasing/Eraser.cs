namespace CatEngine.Sessions.Erasing;

/// <summary>Erases a subject's sessions, and keeps the record of having done so.</summary>
internal sealed class Eraser(ISessionStore sessions, IErasureStore erasures, TimeProvider clock)
{
    /// <summary>No one person has more sessions than this, so a filter that matches more is a mistake.</summary>
    public const int MaxSessions = 1000;

    /// <summary>
    /// How long a retry is recognised. The hash that recognises it could confirm a guess at the subject, so it is then
    /// deleted.
    /// </summary>
    public static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(10);

    /// <summary>
    /// Returns null, and records nothing, if the subject has no sessions. A retry gets the first request's record.
    /// </summary>
    public async Task<Erasure?> EraseAsync(Caller caller, SessionFilter subject, string reason)
    {
        var problems = new List<Problem>();
        SessionTags.CheckText("reason", reason, SessionTags.MaxTextLength, problems);
        InvalidInputException.ThrowIfAny(problems);
        subject.Check();

        // No part holds a control character, so the parts cannot run together.
        var request = string.Join('\n', [caller.Tenant, subject.ExternalId ?? "", reason, .. subject.Labels]);
        var retryKey = Hashes.Of(request);
        while (true)
        {
            var now = clock.Now();
            var found = await sessions.ListAsync(
                subject with
                {
                    Tenant = caller.Tenant,
                    IncludesVoided = true,
                },
                null,
                MaxSessions + 1,
                now
            );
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
                return await erasures.FindByRetryKeyAsync(caller.Tenant, retryKey, now - RetryTime);
            }

            var ids = found.ConvertAll(session => session.Id);
            var erasure = new Erasure($"{Guid.CreateVersion7(now)}", ids, reason, caller.Name, now);
            if (await erasures.TryEraseAsync(caller.Tenant, erasure, retryKey, found))
            {
                return erasure;
            }
        }
    }

    public Task ForgetOldRequestsAsync() => erasures.ForgetRetryKeysAsync(clock.Now() - RetryTime);

    /// <summary>Returns one page, oldest first.</summary>
    public ValueTask<List<Erasure>> ListAsync(Caller caller, string? afterId, int count) =>
        erasures.ListAsync(caller.Tenant, afterId, count);
}
