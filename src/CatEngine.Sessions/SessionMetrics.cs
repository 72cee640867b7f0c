using System.Diagnostics.Metrics;

namespace CatEngine.Sessions;

/// <summary>What an operator can chart. No measurement carries an answer, a score or a subject.</summary>
internal static class SessionMetrics
{
    public const string MeterName = "CatEngine";

    private static readonly Counter<long> Events = new Meter(MeterName).CreateCounter<long>(
        "catengine.session.events",
        "{event}",
        "Changes to sessions that reached the disk."
    );

    public static void Stored(SessionLog session, EventKind kind)
    {
        if (Events.Enabled)
        {
            Events.Add(1, new("instrument", session.Header.Setup.InstrumentId), new("kind", kind.Name()));
        }
    }
}
