using System.Diagnostics;
using HdrHistogram;

namespace CatEngine.Load;

/// <summary>How long calls took. Safe to record from many threads.</summary>
internal sealed class Latencies
{
    private readonly LongHistogram microseconds = new(
        highestTrackableValue: 600_000_000,
        numberOfSignificantValueDigits: 3
    );

    public long Count => microseconds.TotalCount;

    public void RecordSince(long timestamp)
    {
        var elapsed = (long)Stopwatch.GetElapsedTime(timestamp).TotalMicroseconds;
        lock (microseconds)
        {
            microseconds.RecordValue(Math.Max(0, elapsed));
        }
    }

    public double Milliseconds(double percentile) => microseconds.GetValueAtPercentile(percentile) / 1000.0;

    public override string ToString() =>
        $"p50 {Milliseconds(50):F2} ms, p90 {Milliseconds(90):F2} ms, p99 {Milliseconds(99):F2} ms";
}
