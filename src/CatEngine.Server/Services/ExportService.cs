using CatEngine.Files;
using CatEngine.Files.Writing;
using CatEngine.Server.Access;
using CatEngine.Server.Exports;
using CatEngine.Server.Messages;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Routing;

namespace CatEngine.Server.Services;

[Allow(Permit.Readers)]
internal sealed class ExportService(
    Exporter exporter,
    ISessionStore store,
    InstrumentCatalog catalog,
    Authenticator authenticator,
    ServerOptions options,
    ILogger<ExportService> logger
) : V1.ExportService.ExportServiceBase
{
    public const string FileRoute = "/v1/exports/{table}.{format}";

    private const int PieceBytes = 1 << 18;

    private static readonly Dictionary<TableFormat, string> ContentTypes = new()
    {
        [TableFormat.Csv] = "text/csv; charset=utf-8",
        [TableFormat.Json] = "application/json",
        [TableFormat.Xpt] = "application/x-sas-xport",
        [TableFormat.Jsonl] = "application/jsonl",
        [TableFormat.Xlsx] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    };

    public override async Task ExportTable(
        V1.ExportTableRequest request,
        IServerStreamWriter<V1.ExportTableResponse> responseStream,
        ServerCallContext context
    )
    {
        var warnings = await SendAsync(request, context.GetHttpContext(), (piece, _) =>
            responseStream.WriteAsync(new() { Content = ByteString.CopyFrom(piece.Span) }, context.CancellationToken)
        );
        if (warnings.Count > 0)
        {
            await responseStream.WriteAsync(new() { Warnings = { warnings } }, context.CancellationToken);
        }
    }

    /// <summary>
    /// The file itself, for a browser or curl. An error after its first byte breaks the connection off.
    /// </summary>
    public async Task DownloadAsync(HttpContext context)
    {
        var fields = context.Request.Query.ToDictionary();
        (fields["table"], fields["format"]) = (
            $"{context.GetRouteValue("table")}",
            $"{context.GetRouteValue("format")}"
        );
        var request = (V1.ExportTableRequest)StrictJson.ParseQuery(fields, V1.ExportTableRequest.Descriptor);
        var response = context.Response;
        try
        {
            await SendAsync(request, context, async (piece, format) =>
            {
                if (!response.HasStarted)
                {
                    response.ContentType = ContentTypes[format];
                    response.Headers.XContentTypeOptions = "nosniff";
                    var prefix = Identifiers.IsValid(request.InstrumentId) ? $"{request.InstrumentId}-" : "";
                    response.Headers.ContentDisposition =
                        $"attachment; filename={prefix}{$"{request.Table}.{format}".ToLowerInvariant()}";
                }

                await response.Body.WriteAsync(piece, context.RequestAborted);
            });
        }
        catch (Exception) when (response.HasStarted)
        {
            context.Abort();
        }
    }

    /// <summary>Returns the warnings.</summary>
    private async Task<IReadOnlyList<string>> SendAsync(
        V1.ExportTableRequest request,
        HttpContext call,
        Func<ReadOnlyMemory<byte>, TableFormat, Task> send
    )
    {
        var table = EnumMap<ExportedTable, V1.ExportedTable>.Read(request.Table, "table");
        var format =
            request.Format == V1.ExportFormat.Unspecified
                ? (table == ExportedTable.Fhir ? TableFormat.Jsonl : TableFormat.Csv)
                : EnumMap<TableFormat, V1.ExportFormat>.Read(request.Format, "format");
        var filter = request.ReadFilter(call.Credential().Caller.Tenant);
        await RequireKnownInstrumentAsync(filter, call.Credential().Caller);

        var job = new ExportJob(table, filter, format)
        {
            Baseline = request.Baseline.NullIfEmpty(),
            Repeats = request.Repeats.NullIfEmpty(),
            StudyId = request.StudyId.NullIfEmpty(),
            Codes = request.Codes.IsEmpty ? null : request.Codes.ToByteArray(),
            Language = request.Language.NullIfEmpty(),
        };

        // A workbook or a dataset may be refused at its last row, so none of it is sent until it is whole.
        await using Stream unsent = job.IsWrittenAtEnd ? new Spool() : new MemoryStream();
        var piece = new byte[PieceBytes];
        try
        {
            var (_, warnings) = await exporter.ExportAsync(
                job,
                unsent,
                unsent is Spool ? null : SendUnsentAsync,
                call.RequestAborted
            );
            await SendUnsentAsync();
            return warnings;
        }
        catch (TableException error)
        {
            throw error.Option switch
            {
                "codes" => new InvalidInputException("codes", error.Message),
                "format" => new(
                    "format",
                    $"{error.Message} Ask for JSON, or change the text: an answer's by language, and a name by codes."
                ),
                _ => new("format", $"{error.Message.Split(". ")[0]}. Ask for CSV, or for fewer sessions."),
            };
        }
        catch (Exception error) when (call.Response.HasStarted)
        {
            var cause = error switch
            {
                _ when call.RequestAborted.IsCancellationRequested => "the reader left or stalled",
                RefusedException refused => refused.Refusal.Name(),
                AccessRefusedException refused => refused.Refusal.Name(),
                _ => $"{error.GetType().FullName} {error.StackTrace}",
            };
            logger.ExportBrokeOff(table.Name(), call.Credential().Caller.Name, cause);
            throw;
        }

        async Task SendUnsentAsync()
        {
            unsent.Position = 0;
            while (await unsent.ReadAsync(piece) is > 0 and var length)
            {
                await authenticator.RecheckAsync(call.Credential());
                using var deadline = new Deadline(call, options.LongestStall);
                await send(piece.AsMemory(0, length), format);
            }

            (unsent as MemoryStream)?.SetLength(0);
        }
    }

    /// <summary>A mistyped id would give an empty table. An instrument that is gone still has its sessions.</summary>
    private async Task RequireKnownInstrumentAsync(SessionFilter filter, Caller caller)
    {
        filter.Check();
        if (
            filter.InstrumentId is { } id
            && await store.ListHeadersAsync(new(caller.Tenant) { InstrumentId = id }, null, 1, default) is []
        )
        {
            await catalog.GetAsync(caller, id);
        }
    }
}
