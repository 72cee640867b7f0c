using CatEngine.Server.Messages;
using CatEngine.Storage.Instruments;
using CatEngine.V1;
using Grpc.Core;

namespace CatEngine.Server.Services;

internal sealed class InstrumentService(InstrumentCatalog catalog) : V1.InstrumentService.InstrumentServiceBase
{
    public override Task<ListInstrumentsResponse> ListInstruments(
        ListInstrumentsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListInstrumentsResponse { Instruments = { catalog.List().Select(one => one.ToSummary()) } });

    public override Task<Instrument> GetInstrument(GetInstrumentRequest request, ServerCallContext context) =>
        Task.FromResult(catalog.Get(request.InstrumentId).ToMessage(request.Language));
}
