using CatEngine.Storage.Databases;

namespace CatEngine.Storage.Sessions;

/// <summary>Which sessions to list. Every condition that is given must hold.</summary>
/// <param name="Tenant">Null for all tenants, which only someone at the database itself can ask for.</param>
internal sealed record SessionFilter(string? Tenant)
{
    public string? InstrumentId { get; init; }

    public SessionState? State { get; init; }

    public string? ExternalId { get; init; }

    /// <summary>Each NAME=VALUE.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>Inclusive.</summary>
    public DateTimeOffset? CreatedFrom { get; init; }

    /// <summary>Exclusive.</summary>
    public DateTimeOffset? CreatedBefore { get; init; }

    /// <summary>Selects one page, oldest first.</summary>
    /// <exception cref="InvalidInputException">A condition is not well formed.</exception>
    public Statement Select(string? afterId, int count, DateTimeOffset now)
    {
        Check();
        var values = new List<object?>();
        var conditions = new List<string>();
        Add("tenant =", Tenant);
        Add("instrument_id =", InstrumentId);
        Add("external_id =", ExternalId);
        Add(
            "finished =",
            State is null ? null
                : State == SessionState.Finished ? 1
                : 0
        );
        Add(
            State == SessionState.Expired ? "expires_at <=" : "expires_at >",
            State is null or SessionState.Finished ? null : now.Microseconds()
        );
        Add("created_at >=", CreatedFrom?.Microseconds());
        Add("created_at <", CreatedBefore?.Microseconds());

        // An id starts with its millisecond, so the dates can use the ids' index.
        var lowest = new[] { afterId, IdPrefix(CreatedFrom) }.Max(StringComparer.Ordinal) ?? "";
        Add("id >", lowest);
        Add("id <", IdPrefix(CreatedBefore) is { } last ? $"{last}~" : null);
        foreach (var label in Labels.Select(label => label.Split('=', 2)))
        {
            conditions.Add(
                $"id IN (SELECT session_id FROM session_labels l WHERE {(Tenant is null ? "" : "l.tenant = $1 AND ")}"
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

    private void Check()
    {
        var problems = new List<Problem>();
        SessionTags.CheckText("instrumentId", InstrumentId, SessionTags.MaxTextLength, problems);
        SessionTags.CheckText("externalId", ExternalId, SessionTags.MaxTextLength, problems);
        if (
            Labels.Count > SessionTags.MaxLabels
            || Labels.Any(label => !label.Contains('=') || label.Any(char.IsControl))
        )
        {
            problems.Add(new("label", $"give up to {SessionTags.MaxLabels}, each as NAME=VALUE."));
        }

        InvalidInputException.ThrowIfAny(problems);
    }
}
