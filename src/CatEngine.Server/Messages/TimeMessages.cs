using Google.Protobuf.WellKnownTypes;

namespace CatEngine.Server.Messages;

/// <summary>Reads times from the API's messages, which can hold invalid values.</summary>
internal static class TimeMessages
{
    public static DateTimeOffset Read(this Timestamp time, string field) =>
        time is { Seconds: >= 0 and < 253_402_300_800, Nanos: >= 0 and < 1_000_000_000 }
            ? time.ToDateTimeOffset()
            : throw new InvalidInputException(field, "must be a time between the years 1970 and 9999.");

    public static TimeSpan Read(this Duration span, string field, TimeSpan longest) =>
        span is { Seconds: >= 0, Nanos: >= 0 and < 1_000_000_000 } and not { Seconds: 0, Nanos: 0 }
        && span.Seconds <= longest.TotalSeconds
            ? span.ToTimeSpan()
            : throw new InvalidInputException(
                field,
                $"must reach into the future, by at most {longest.TotalSeconds} seconds."
            );
}
