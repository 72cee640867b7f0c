using CatEngine.Scoring;
using CatEngine.Server.Access;
using CatEngine.Server.Messages;
using CatEngine.Sessions.Catalog;
using CatEngine.V1;
using Grpc.Core;

namespace CatEngine.Server.Services;

[Allow(Permit.AnyKey)]
internal sealed class ScoringService(
    InstrumentCatalog catalog,
    Batches batches,
    CrosswalkBuilder crosswalks,
    Comparisons comparisons
) : V1.ScoringService.ScoringServiceBase
{
    public override async Task<GetNextItemResponse> GetNextItem(GetNextItemRequest request, ServerCallContext context)
    {
        var test = (await catalog.GetAsync(context.Caller(), request.InstrumentId)).CreateTest(
            request.Preset,
            request.Design
        );
        var responses = request.Responses.Read();
        var progress = test.After(responses);
        var step = progress.WholeStep();
        var message = step.ToMessage(test, responses, request.Language);
        message.Design = test.Design.ToMessage();
        message.Explanation = request.Explain ? progress.Explain(test, step) : null;
        return message;
    }

    public override async Task<ScoreResponsesResponse> ScoreResponses(
        ScoreResponsesRequest request,
        ServerCallContext context
    )
    {
        var instrument = await catalog.GetAsync(context.Caller(), request.InstrumentId);
        if (PlausibleValues.ProblemWith(request.PlausibleValues, instrument) is { } problem)
        {
            throw new InvalidInputException("plausibleValues", problem);
        }

        var methods = request.FinalEstimates.Read("finalEstimates");
        if (ModalEstimates.ProblemWith(methods, instrument, request.HasSumScore) is { } fault)
        {
            throw new InvalidInputException("finalEstimates", fault);
        }

        var excluded = instrument.Exclude(request.ExcludedItems, "excludedItems");
        var assembler = new ResultAssembler(instrument, excluded, methods, predictsSum: true);
        if (request is { HasSumScore: true, Responses.Count: > 0 })
        {
            throw new InvalidInputException("sumScore", "give a sum or responses, not both.");
        }

        var result = request.HasSumScore
            ? assembler.FromSum(request.SumScore, "sumScore", await crosswalks.GetAsync(instrument, excluded, context))
            : assembler.FromResponses(request.Responses.Read());
        var message = result.ToMessage(instrument);
        if (message.Estimate is not null && request.PlausibleValues > 0)
        {
            var draws = new double[request.PlausibleValues];
            PlausibleValues.Draw(
                assembler.Posterior!,
                SeededRandom.Stream(request.HasSeed ? request.Seed : SeededRandom.FreshSeed(), 0),
                draws
            );
            message.PlausibleValues.AddRange(draws);
        }

        return message;
    }

    public override Task<CompareScoresResponse> CompareScores(
        CompareScoresRequest request,
        ServerCallContext context
    ) => comparisons.CompareAsync(request, context.Caller());

    public override Task ScoreBatch(
        IAsyncStreamReader<ScoreBatchRequest> requestStream,
        IServerStreamWriter<ScoreBatchResponse> responseStream,
        ServerCallContext context
    ) =>
        batches.AnswerAsync(
            requestStream,
            responseStream,
            async row => new ScoreBatchResponse
            {
                RowId = row.RowId,
                Result = await ScoreResponses(row.Row ?? new(), context),
            },
            (row, reason) => new ScoreBatchResponse { RowId = row.RowId, Note = reason },
            context
        );
}
