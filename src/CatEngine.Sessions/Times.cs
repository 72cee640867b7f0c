namespace CatEngine.Sessions;

/// <summary>Times are kept to the microsecond, so that a session is the same before and after it is stored.</summary>
internal static class Times
{
    public static DateTimeOffset Now(this TimeProvider clock) => clock.GetUtcNow().ToMicrosecond();

    public static DateTimeOffset ToMicrosecond(this DateTimeOffset time) => FromMicroseconds(time.Microseconds());

    /// <summary>The microseconds since the Unix epoch.</summary>
    public static long Microseconds(this DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset FromMicroseconds(long microseconds) =>
        DateTimeOffset.UnixEpoch.AddTicks(microseconds * TimeSpan.TicksPerMicrosecond);
}
