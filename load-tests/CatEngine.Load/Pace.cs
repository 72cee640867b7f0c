using System.Diagnostics;

namespace CatEngine.Load;

/// <summary>The two ways of sending load. Both stop by themselves.</summary>
internal static class Pace
{
    private const int MaxInFlight = 1500;

    /// <summary>
    /// Each of a number of callers sends its next call as soon as the last is answered. Returns calls per second.
    /// </summary>
    public static async Task<double> FlatOutAsync(Func<Task> call, int callers, TimeSpan duration)
    {
        var clock = Stopwatch.StartNew();
        var counts = await Task.WhenAll(
            Enumerable
                .Range(0, callers)
                .Select(async _ =>
                {
                    var count = 0;
                    for (; clock.Elapsed < duration; count++)
                    {
                        await call();
                    }

                    return count;
                })
        );
        return counts.Sum() / clock.Elapsed.TotalSeconds;
    }

    /// <summary>
    /// Calls fall due at a fixed rate however slow the replies are, so a stall counts against every call that it
    /// delays.
    /// </summary>
    /// <param name="call">Takes the timestamp at which it was due.</param>
    public static Task SteadyAsync(Func<long, Task> call, double perSecond, TimeSpan duration) =>
        Task.Factory.StartNew(
            () =>
            {
                var inFlight = new Queue<Task>();
                var began = Stopwatch.GetTimestamp();
                for (var sent = 0; sent < perSecond * duration.TotalSeconds; sent++)
                {
                    var due = began + (long)(sent / perSecond * Stopwatch.Frequency);
                    while (Stopwatch.GetTimestamp() < due)
                    {
                        Thread.Sleep(1);
                    }

                    while (inFlight.TryPeek(out var oldest) && (oldest.IsCompleted || inFlight.Count >= MaxInFlight))
                    {
                        inFlight.Dequeue().GetAwaiter().GetResult();
                    }

                    inFlight.Enqueue(call(due));
                }

                Task.WaitAll(inFlight);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
