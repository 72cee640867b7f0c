using CatEngine.Irt;
using CatEngine.Scoring;
using CatEngine.Server.Access;
using CatEngine.Server.Messages;
using CatEngine.Storage.Instruments;
using CatEngine.V1;
using Grpc.Core;
using Instrument = CatEngine.Instruments.Instrument;

namespace CatEngine.Server.Services;

[Allow(Permit.AnyKey)]
internal sealed class ScoringService(InstrumentCatalog catalog, Batches batches) : V1.ScoringService.ScoringServiceBase
{
    public override async Task<GetNextItemResponse> GetNextItem(GetNextItemRequest request, ServerCallContext context)
    {
        var test = (await catalog.GetAsync(context.Caller(), request.InstrumentId)).TestBy(request.Preset, request.Design);
        var responses = request.Responses.Read();
        return test.Next(responses).ToMessage(test, responses, request.Language);
    }

    public override async Task<ScoreResponsesResponse> ScoreResponses(ScoreResponsesRequest request, ServerCallContext context)
    {
        var instrument = await catalog.GetAsync(context.Caller(), request.InstrumentId);
        if (PlausibleValues.ProblemWith(request.PlausibleValues, instrument) is { } problem)
        {
            throw new InvalidInputException("plausibleValues", problem);
        }

        var excluded = instrument.Exclude(request.ExcludedItems, "excludedItems");
        var (message, posterior) = request.HasSumScore
            ? ScoreSum(request, instrument, excluded)
            : ScoreItems(request, instrument, excluded);
        if (message.Estimate is not null && request.PlausibleValues > 0)
        {
            var draws = new double[request.PlausibleValues];
            PlausibleValues.Draw(posterior!, SeededRandom.Stream(request.HasSeed ? request.Seed : SeededRandom.FreshSeed(), 0), draws);
            message.PlausibleValues.AddRange(draws);
        }

        return message;
    }

    public override Task ScoreBatch(
        IAsyncStreamReader<ScoreBatchRequest> requestStream,
        IServerStreamWriter<ScoreBatchResponse> responseStream,
        ServerCallContext context) => batches.AnswerAsync(
            requestStream,
            responseStream,
            async row => new ScoreBatchResponse { RowId = row.RowId, Result = await ScoreResponses(row.Row ?? new(), context) },
            (row, reason) => new ScoreBatchResponse { RowId = row.RowId, Note = reason },
            context);

    private static (ScoreResponsesResponse, Posterior?) ScoreItems(ScoreResponsesRequest request, Instrument instrument, bool[] excluded)
    {
        var responses = request.Responses.Read();
        var scorer = new Scorer(instrument);
        var message = scorer.Score([.. instrument.Check(responses).Where(answer => !excluded[answer.Item])]).ToMessage(instrument);
        message.MissingItems.AddRange(instrument.MissingFrom(responses).Except(request.ExcludedItems));
        return (message, scorer.Posterior);
    }

    private static (ScoreResponsesResponse, Posterior?) ScoreSum(ScoreResponsesRequest request, Instrument instrument, bool[] excluded)
    {
        var crosswalk = instrument.CrosswalkWithout(excluded);
        if (request.Responses.Count > 0 || request.SumScore < crosswalk.Lowest || request.SumScore > crosswalk.Highest)
        {
            throw new InvalidInputException("sumScore", $"give a sum from {crosswalk.Lowest} to {crosswalk.Highest}, and no responses.");
        }

        var score = crosswalk[request.SumScore];
        var posterior = score.Estimate is null ? null : new Posterior(instrument.Quadrature!);
        if (posterior is not null)
        {
            crosswalk.SetTo(request.SumScore, posterior);
        }

        return (score.ToMessage(instrument, EstimationMethod.EapFromSum), posterior);
    }
}
