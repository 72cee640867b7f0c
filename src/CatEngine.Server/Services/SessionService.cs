using System.Security.Cryptography;
using CatEngine.Server.Access;
using CatEngine.Server.Messages;
using CatEngine.Storage.Instruments;
using CatEngine.Storage.Sessions;
using CatEngine.V1;
using Google.Protobuf;
using Grpc.Core;

namespace CatEngine.Server.Services;

internal sealed class SessionService(SessionKeeper sessions, InstrumentCatalog catalog)
    : V1.SessionService.SessionServiceBase
{
    public override async Task<V1.Session> StartSession(StartSessionRequest request, ServerCallContext context)
    {
        var tags = new SessionTags(
            request.Language.NullIfEmpty(),
            request.ExternalId.NullIfEmpty(),
            request.Labels,
            request.RequestId.NullIfEmpty(),
            request.RequestId.Length == 0 ? null : HashOf(request));
        var session = await sessions.StartAsync(context.Caller(), tags, request.Responses.Read(), async () =>
        {
            var instrument = await catalog.GetAsync(context.Caller(), request.InstrumentId);
            instrument.WordingIn(tags.Language);
            return instrument.TestBy(request.Preset, request.Design);
        });
        return session.ToMessage();
    }

    public override async Task<V1.Session> GetSession(GetSessionRequest request, ServerCallContext context) =>
        (await sessions.GetAsync(context.Caller(), request.SessionId)).ToMessage();

    public override async Task<V1.Session> SubmitResponse(SubmitResponseRequest request, ServerCallContext context)
    {
        var response = ScoreMessages.ReadResponse(request.ItemId, request.HasValue ? request.Value : null, request.Skipped);
        int? revision = request.HasRevision ? request.Revision : null;
        return (await sessions.RespondAsync(context.Caller(), request.SessionId, response, revision)).ToMessage();
    }

    public override async Task<V1.Session> UndoResponse(UndoResponseRequest request, ServerCallContext context)
    {
        int? revision = request.HasRevision ? request.Revision : null;
        return (await sessions.UndoAsync(context.Caller(), request.SessionId, request.ItemId, revision)).ToMessage();
    }

    public override async Task<V1.Session> FinishSession(FinishSessionRequest request, ServerCallContext context)
    {
        int? revision = request.HasRevision ? request.Revision : null;
        return (await sessions.FinishAsync(context.Caller(), request.SessionId, revision)).ToMessage();
    }

    private static string HashOf(StartSessionRequest request)
    {
        // Deterministic, since a retry may list its labels in another order.
        var bytes = new byte[request.CalculateSize()];
        using var output = new CodedOutputStream(bytes) { Deterministic = true };
        request.WriteTo(output);
        return Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16);
    }
}
