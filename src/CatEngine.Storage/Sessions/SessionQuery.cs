using CatEngine.Sessions;
using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>A <see cref="SessionFilter"/> as SQL.</summary>
internal static class SessionQuery
{
    /// <summary>Selects one page, oldest first.</summary>
    public static Statement Select(SessionFilter filter, string? afterId, int count, DateTimeOffset now)
    {
        var values = new List<object?>();
        var conditions = new List<string>();
        Add("tenant =", filter.Tenant);
        Add("instrument_id =", filter.InstrumentId);
        Add("external_id =", filter.ExternalId);
        if (filter.State is { } state)
        {
            Add("finished =", state == SessionState.Finished ? 1 : 0);
            Add("expires_at <=", state == SessionState.Expired ? now.Microseconds() : null);
            Add("expires_at >", state == SessionState.InProgress ? now.Microseconds() : null);
        }

        Add("created_at >=", filter.CreatedFrom?.Microseconds());
        Add("created_at <", filter.CreatedBefore?.Microseconds());

        // An id starts with its millisecond, so the dates can use the ids' index.
        var lowest = new[] { afterId, IdPrefix(filter.CreatedFrom) }.Max(StringComparer.Ordinal) ?? "";
        Add("id >", lowest);
        Add("id <", IdPrefix(filter.CreatedBefore) is { } last ? $"{last}~" : null);
        var sameTenant = filter.Tenant is null ? "" : "l.tenant = $1 AND ";
        foreach (var label in filter.Labels.Select(label => label.Split('=', 2)))
        {
            conditions.Add(
                $"id IN (SELECT session_id FROM session_labels l WHERE {sameTenant}"
                    + $"name = {Value(label[0])} AND value = {Value(label[1])} AND session_id > {Value(lowest)})"
            );
        }

        return new(
            $"SELECT * FROM sessions WHERE {string.Join(" AND ", conditions)} ORDER BY id LIMIT {Value(count)}",
            [.. values]
        );

        string Value(object value)
        {
            values.Add(value);
            return $"${values.Count}";
        }

        void Add(string comparison, object? value) =>
            conditions.AddRange(value is null ? [] : [$"{comparison} {Value(value)}"]);
    }

    private static string? IdPrefix(DateTimeOffset? time) =>
        time is { } at ? $"{Math.Max(0, at.ToUnixTimeMilliseconds()):x12}".Insert(8, "-") : null;
}
