using CatEngine.Sessions;
using CatEngine.Sessions.Erasing;
using CatEngine.Sessions.Reporting;
using Google.Protobuf.WellKnownTypes;

namespace CatEngine.Server.Messages;

/// <summary>Audit trails, erasures and the filters of lists, to and from the API's messages.</summary>
internal static class AuditMessages
{
    public static SessionFilter Read(this V1.ListSessionsRequest request, string tenant) =>
        new(tenant)
        {
            InstrumentId = request.InstrumentId.NullIfEmpty(),
            ExternalId = request.ExternalId.NullIfEmpty(),
            Labels = request.Label,
            State =
                request.State == V1.SessionState.Unspecified
                    ? null
                    : EnumMap<SessionState, V1.SessionState>.Read(request.State, "state"),
            CreatedFrom = request.CreatedFrom?.Read("createdFrom"),
            CreatedBefore = request.CreatedBefore?.Read("createdBefore"),
        };

    public static IEnumerable<V1.SessionEvent> Trail(this SessionReport session)
    {
        var undone = session.Log.UndoneEvents();
        foreach (var entry in session.Log.Events)
        {
            var message = new V1.SessionEvent
            {
                Sequence = entry.Sequence,
                Kind = EnumMap<EventKind, V1.EventKind>.Write(entry.Kind),
                Time = entry.Time.ToTimestamp(),
                Caller = entry.Caller,
                ItemId = entry.ItemId ?? "",
                Undone = undone.Contains(entry.Sequence),
                Estimate = session.EstimateOf(entry.Outcome)?.ToMessage(),
                PredictedSum = entry.Outcome.PredictedSum?.ToMessage(),
                NextItemId = entry.Outcome.NextItemId ?? "",
            };
            entry.Value.CopyTo(message, static (to, value) => to.Value = value);
            entry.Outcome.StopReason.CopyTo(message, static (to, reason) => to.StopReason = reason.ToMessage());
            yield return message;
        }
    }

    public static V1.Erasure ToMessage(this Erasure erasure) =>
        new()
        {
            Id = erasure.Id,
            SessionIds = { erasure.SessionIds },
            Reason = erasure.Reason,
            Caller = erasure.Caller,
            Time = erasure.Time.ToTimestamp(),
        };
}
