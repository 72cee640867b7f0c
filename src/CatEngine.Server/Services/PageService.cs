using System.Text;
using CatEngine.Server.Access;
using CatEngine.Server.Messages;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Reporting;
using CatEngine.Sessions.Starting;
using CatEngine.V1;
using Grpc.Core;
using QRCoder;

namespace CatEngine.Server.Services;

[Allow(Permit.AnyKey)]
internal sealed class PageService(
    SessionKeeper sessions,
    SessionReporter reporter,
    InstrumentCatalog catalog,
    TimeProvider clock
) : V1.PageService.PageServiceBase
{
    private const int MaxQrBytes = 1000;
    private const int MaxSteps = 500;

    // The library draws the light border itself.
    private const int QrBorder = 4;

    [Allow(Permit.AnyKey | Permit.SessionToken)]
    public override async Task<Presentation> GetPresentation(
        GetPresentationRequest request,
        ServerCallContext context
    ) =>
        await PresentAsync(
            await sessions.GetAsync(context.CallerFor(request.SessionId), request.SessionId),
            withForm: context.Credential().Token is null
        );

    public override async Task<Practice> Practise(PractiseRequest request, ServerCallContext context)
    {
        if (request.Steps.Count > MaxSteps)
        {
            throw new InvalidInputException("steps", $"give at most {MaxSteps}.");
        }

        var (caller, now, language) = (context.Caller(), clock.Now(), request.Language.NullIfEmpty());
        var instrument = await catalog.GetAsync(caller, request.InstrumentId);
        var plan = new TestPlan(
            instrument.CreateTest(request.Preset, request.Design),
            language is null ? null : await catalog.GetWordingAsync(caller, instrument, language)
        );
        await (plan.Wording is null ? default : catalog.Documents.SaveAsync(plan.Wording.Document));
        var header = plan.HeaderFor(
            caller,
            new(language, null, new Dictionary<string, string>(), null, null),
            now,
            now.AddDays(1)
        );
        var log = Sessions.Session.Start(header with { Id = "" }, plan.Test, [], caller, now);
        foreach (var step in request.Steps.Read())
        {
            var session = new Sessions.Session(log, plan.Test, caller, now);
            log = log.Responses.Any(one => one.ItemId == step.ItemId)
                ? session.Change(step, null)
                : session.Respond(step, null);
        }

        return new()
        {
            Session = (await reporter.ReportAsync(log)).ToMessage(),
            Presentation = await PresentAsync(log, withForm: false),
        };
    }

    public override Task<KeyHolder> GetCaller(GetCallerRequest request, ServerCallContext context) =>
        Task.FromResult(
            new KeyHolder
            {
                Tenant = context.Caller().Tenant,
                Role = context.Credential().Permit switch
                {
                    Permit.RunKey => "run",
                    Permit.ReadKey => "read",
                    Permit.AdminKey => "admin",
                    _ => "staff",
                },
            }
        );

    [Allow(Permit.Runners)]
    public override Task<QrCode> EncodeQrCode(EncodeQrCodeRequest request, ServerCallContext context)
    {
        if (Encoding.UTF8.GetByteCount(request.Text) is 0 or > MaxQrBytes)
        {
            throw new InvalidInputException("text", $"give a link of up to {MaxQrBytes} bytes.");
        }

        using var code = QRCodeGenerator.GenerateQrCode(request.Text, QRCodeGenerator.ECCLevel.M);
        var rows = code.ModuleMatrix[QrBorder..^QrBorder]
            .Select(row => string.Concat(row.Cast<bool>().Select(isDark => isDark ? '1' : '0'))[QrBorder..^QrBorder]);
        return Task.FromResult(new QrCode { Rows = { rows } });
    }

    private async Task<Presentation> PresentAsync(SessionLog session, bool withForm)
    {
        var test = await catalog.Documents.GetTestAsync(session.Header.Setup);
        var instrument = test.Instrument;
        var wording = await catalog.Documents.FindWordingAsync(instrument, session.Header);

        // A preset may give away a trial's design, and a page needs none.
        var summary = instrument.ToSummary();
        summary.Presets.Clear();
        return new()
        {
            Title = wording?.Page?.Title ?? "",
            Instructions = wording?.Page?.Instructions ?? "",
            Copyright = wording?.Page?.Copyright ?? "",
            Strings = { wording?.Page?.Strings.ToDictionary() ?? [] },
            Items =
            {
                session.Responses.Select(response => instrument.FindAnyItem(response.ItemId)!.ToMessage(wording)),
            },
            SkipRules =
            {
                session.Responses.Select(
                    (response, at) =>
                        StepMessages.SkipRuleOf(
                            hasItem: true,
                            test.Design,
                            instrument.Form.SkipLosesScore(
                                instrument.FindAnyItem(response.ItemId)!,
                                session.Responses.Take(at)
                            )
                        )
                ),
            },
            FormItems =
            {
                instrument
                    .Items.Where(item => withForm && !test.Rules.Pool.Excluded[item.Index])
                    .Select(item => item.ToMessage(wording)),
            },
            Instrument = summary,
            ReverseOptions = wording?.Page?.ReversesOptions ?? false,
        };
    }
}
