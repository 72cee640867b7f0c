using System.Collections.Frozen;
using System.Data.Common;
using System.Text.Json;

namespace CatEngine.Storage.Databases;

/// <summary>How values are kept in columns.</summary>
internal static class Columns
{
    public static DateTimeOffset Now(this TimeProvider clock) => clock.GetUtcNow().ToMicrosecond();

    /// <summary>As much of a time as a column keeps.</summary>
    public static DateTimeOffset ToMicrosecond(this DateTimeOffset time) => TimeOf(time.Microseconds());

    public static long Microseconds(this DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset Time(this DbDataReader row, int column) => TimeOf(row.GetInt64(column));

    public static string? TextOrNull(this DbDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);

    public static int? IntegerOrNull(this DbDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetInt32(column);

    /// <summary>An enum's member in snake case. Stored rows hold these names, so members are never renamed.</summary>
    public static string Name<T>(this T member)
        where T : struct, Enum => Names<T>.ByMember[member];

    public static T Member<T>(this DbDataReader row, int column)
        where T : struct, Enum => Names<T>.ByName[row.GetString(column)];

    private static DateTimeOffset TimeOf(long microseconds) =>
        DateTimeOffset.UnixEpoch.AddTicks(microseconds * TimeSpan.TicksPerMicrosecond);

    private static class Names<T>
        where T : struct, Enum
    {
        public static readonly FrozenDictionary<T, string> ByMember = Enum.GetValues<T>()
            .ToFrozenDictionary(member => member, member => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{member}"));

        public static readonly FrozenDictionary<string, T> ByName = ByMember.ToFrozenDictionary(
            pair => pair.Value,
            pair => pair.Key
        );
    }
}
