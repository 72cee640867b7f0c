using CatEngine.Server.Messages;
using CatEngine.Storage.Instruments;
using CatEngine.V1;
using Grpc.Core;

namespace CatEngine.Server.Services;

internal sealed class ScoringService(InstrumentCatalog catalog) : V1.ScoringService.ScoringServiceBase
{
    public override Task<GetNextItemResponse> GetNextItem(GetNextItemRequest request, ServerCallContext context)
    {
        var test = catalog.Get(request.InstrumentId).TestBy(request.Preset, request.Design);
        var responses = request.Responses.Read();
        return Task.FromResult(test.Next(responses).ToMessage(test, responses, request.Language));
    }

    public override Task<ScoreResponsesResponse> ScoreResponses(ScoreResponsesRequest request, ServerCallContext context)
    {
        var instrument = catalog.Get(request.InstrumentId);
        var responses = request.Responses.Read();
        return Task.FromResult(instrument.Score(responses).ToMessage(instrument, instrument.MissingFrom(responses)));
    }
}
