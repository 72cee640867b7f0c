using System.Diagnostics.Metrics;
using CatEngine.Sessions;

namespace CatEngine.Storage;

/// <summary>The size and duration of commits, for an operator to chart.</summary>
internal static class StorageMetrics
{
    private static readonly Meter Meter = new(SessionMetrics.MeterName);

    private static readonly Histogram<int> CommitSize = Meter.CreateHistogram<int>(
        "catengine.commit.size",
        "{write}",
        "Writes that shared one commit."
    );

    private static readonly Histogram<double> CommitDuration = Meter.CreateHistogram(
        "catengine.commit.duration",
        "s",
        "Time to write and sync one commit.",
        tags: null,
        new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.05, 0.1, 0.5, 1],
        }
    );

    public static void Committed(int writes, TimeSpan duration)
    {
        CommitSize.Record(writes);
        CommitDuration.Record(duration.TotalSeconds);
    }
}
