using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Files.Writing;
using CatEngine.Sessions;
using CatEngine.Sessions.Reporting;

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

    private static readonly string[] Prediction =
    [
        "predicted_sum",
        "predicted_sum_sd",
        "predicted_sum_low",
        "predicted_sum_high",
        "predicted_sum_method",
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
        .. Prediction,
        "predicted_score",
        "predicted_score_sd",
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
        .. Prediction,
    ];

    public static void WriteSession(this TableWriter writer, SessionReport session)
    {
        var (_, _, setup, tags, expiry) = session.Header;
        var estimate = session.EstimateOf(session.Outcome);
        writer.WriteIdentity(session);
        writer.Json(JsonSerializer.SerializeToNode(tags.Labels)!);
        writer.Text(session.State.Name());
        writer.Text(session.Outcome.StopReason?.Name());
        writer.Time(session.Log.Events[0].Time);
        writer.Time(session.Log.Events[^1].Time);
        writer.Time(expiry);
        writer.Text(estimate is null ? null : "eap");
        writer.Exact(
            estimate?.Theta,
            estimate?.Sem,
            estimate?.TScore,
            estimate?.CiLow,
            estimate?.CiHigh,
            session.Outcome.ProbabilityAboveCut,
            session.Log.Responses.Count(response => response.Value is not null),
            session.Final?.Sum,
            session.Final?.MainScore()
        );
        writer.Json(
            new JsonObject(session.Log.Responses.Select(one => KeyValuePair.Create(one.ItemId, (JsonNode?)one.Value)))
        );
        writer.Text(tags.Language);
        writer.Text(setup.Preset);
        writer.Json(DesignJson.Write(session.Design));
        writer.WritePrediction(session.Outcome);
        var scale = session.Final?.PredictedScales is [var main, ..] ? main : null;
        writer.Exact(scale?.Value, scale?.Sd);
        writer.EndRow();
    }

    public static void WriteEvents(this TableWriter writer, SessionReport session)
    {
        var undone = session.Log.UndoneEvents();
        foreach (var entry in session.Log.Events)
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
            writer.Text(entry.Outcome.NextItemId);
            writer.Text(entry.Outcome.StopReason?.Name());
            writer.WritePrediction(entry.Outcome);
            writer.EndRow();
        }
    }

    private static void WriteIdentity(this TableWriter writer, SessionReport session)
    {
        writer.Text(session.Log.Id);
        writer.Text(session.Header.Tenant);
        writer.Text(session.Header.Tags.ExternalId);
        writer.Text(session.Header.Setup.InstrumentId);
        writer.Text(session.Instrument.Version);
    }

    private static void WritePrediction(this TableWriter writer, Outcome outcome)
    {
        var sum = outcome.PredictedSum;
        writer.Exact(sum?.Value, sum?.Sd, sum?.Low, sum?.High);
        writer.Text(sum?.Method.Name());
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
