using System.Diagnostics.Metrics;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Sessions;

namespace CatEngine.Storage;

/// <summary>What an operator can chart. No measurement carries an answer, a score or a subject.</summary>
internal static class StorageMetrics
{
    public const string MeterName = "CatEngine";

    private static readonly Meter Meter = new(MeterName);

    private static readonly Counter<long> Events = Meter.CreateCounter<long>(
        "catengine.session.events",
        "{event}",
        "Changes to sessions that reached the disk."
    );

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

    public static void Stored(Session session, EventKind kind)
    {
        if (Events.Enabled)
        {
            Events.Add(1, new("instrument", session.Instrument.Id), new("kind", kind.Name()));
        }
    }
}
