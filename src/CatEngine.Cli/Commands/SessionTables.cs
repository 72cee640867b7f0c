using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Files.Writing;
using CatEngine.Scoring;
using CatEngine.Sessions;

namespace CatEngine.Cli.Commands;

/// <summary>The rows of an export. Numbers keep every digit that was stored.</summary>
internal static class SessionTables
{
    private static readonly string[] Identity =
    [
        "session_id",
        "tenant",
        "external_id",
        "instrument_id",
        "instrument_version",
    ];

    public static string[] SessionHeader { get; } =
    [
        .. Identity,
        "labels",
        "state",
        "stop_reason",
        "created",
        "updated",
        "expires",
        "method",
        "theta",
        "sem",
        "t_score",
        "ci_low",
        "ci_high",
        "probability_above_cut",
        "answered",
        "sum_score",
        "score",
        "responses",
        "language",
        "preset",
        "design",
    ];

    public static string[] EventHeader { get; } =
    [
        .. Identity,
        "sequence",
        "time",
        "caller",
        "kind",
        "item_id",
        "value",
        "undone",
        "theta",
        "sem",
        "next_item_id",
        "stop_reason",
    ];

    public static void WriteSession(this TableWriter writer, Session session)
    {
        var (_, _, test, tags, expiry) = session.Header;
        var result = ResultAssembler.FromTest(test, session.Step, session.Responses);
        var estimate = result.Score.Estimate;
        writer.WriteIdentity(session);
        writer.Json(JsonSerializer.SerializeToNode(tags.Labels)!);
        writer.Text(session.State.Name());
        writer.Text(session.Step.StopReason?.Name());
        writer.Time(session.Events[0].Time);
        writer.Time(session.Events[^1].Time);
        writer.Time(expiry);
        writer.Text(estimate is null ? null : "eap");
        writer.Exact(
            estimate?.Theta,
            estimate?.Sem,
            estimate?.TScore,
            estimate?.CiLow,
            estimate?.CiHigh,
            session.Step.ProbabilityAboveCut,
            result.Score.Answered,
            result.Score.SumScore,
            result.MainScore
        );
        writer.Json(
            new JsonObject(session.Responses.Select(one => KeyValuePair.Create(one.ItemId, (JsonNode?)one.Value)))
        );
        writer.Text(tags.Language);
        writer.Text(test.Preset);
        writer.Json(DesignJson.Write(test.Design));
        writer.EndRow();
    }

    public static void WriteEvents(this TableWriter writer, Session session)
    {
        var undone = session.UndoneEvents();
        foreach (var entry in session.Events)
        {
            writer.WriteIdentity(session);
            writer.Exact(entry.Sequence);
            writer.Time(entry.Time);
            writer.Text(entry.Caller);
            writer.Text(entry.Kind.Name());
            writer.Text(entry.ItemId);
            writer.Exact(entry.Value);
            writer.Flag(undone.Contains(entry.Sequence));
            writer.Exact(entry.Outcome.Estimate?.Theta, entry.Outcome.Estimate?.Sem);
            writer.Text(entry.Outcome.NextItem?.Id);
            writer.Text(entry.Outcome.StopReason?.Name());
            writer.EndRow();
        }
    }

    private static void WriteIdentity(this TableWriter writer, Session session)
    {
        writer.Text(session.Id);
        writer.Text(session.Header.Tenant);
        writer.Text(session.Header.Tags.ExternalId);
        writer.Text(session.Instrument.Id);
        writer.Text(session.Instrument.Version);
    }

    private static void Time(this TableWriter writer, DateTimeOffset time) =>
        writer.Text(time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture));

    private static void Exact(this TableWriter writer, params ReadOnlySpan<double?> numbers)
    {
        foreach (var number in numbers)
        {
            writer.Number(number, TableWriter.AllDecimals);
        }
    }
}
