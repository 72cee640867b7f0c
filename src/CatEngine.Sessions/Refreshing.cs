using System.Diagnostics.CodeAnalysis;

namespace CatEngine.Sessions;

/// <summary>
/// A cached copy of something that other servers may change. Once it is too old, one caller reloads it and the others
/// wait for that result.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing.")]
internal sealed class Refreshing<T>(Func<T?, Task<T>> load, TimeProvider clock)
    where T : class
{
    private readonly SemaphoreSlim reloadLock = new(1);
    private Copy? copy;
    private (long EndedAt, RefusedException Error)? failure;

    /// <param name="maxAge">Zero for a copy that was read after this call began.</param>
    public ValueTask<T> GetAsync(TimeSpan maxAge) =>
        Volatile.Read(ref copy) is { } known && clock.GetElapsedTime(known.BegunAt) < maxAge
            ? new(known.Value)
            : ReloadAsync(maxAge);

    private async ValueTask<T> ReloadAsync(TimeSpan maxAge)
    {
        var arrived = clock.GetTimestamp();
        await reloadLock.WaitAsync();
        try
        {
            if (copy is not null && clock.GetElapsedTime(copy.BegunAt, arrived) < maxAge)
            {
                return copy.Value;
            }

            // Callers that waited during a failed load get the same error, so that each does not wait for a timeout.
            if (failure is var (endedAt, error) && endedAt > arrived)
            {
                throw error;
            }

            var begun = clock.GetTimestamp();
            try
            {
                Volatile.Write(ref copy, new Copy(await load(copy?.Value), begun));
                return copy.Value;
            }
            catch (RefusedException refused)
            {
                failure = (clock.GetTimestamp(), refused);
                throw;
            }
        }
        finally
        {
            reloadLock.Release();
        }
    }

    private sealed record Copy(T Value, long BegunAt);
}
