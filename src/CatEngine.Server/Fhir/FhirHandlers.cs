using CatEngine.Server.Access;
using CatEngine.Server.Hosting;
using CatEngine.Sessions.Catalog;
using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.CapabilityStatement;
using Task = System.Threading.Tasks.Task;

namespace CatEngine.Server.Fhir;

internal static class FhirHandlers
{
    public static Task MetadataAsync(HttpContext context) =>
        FhirJson.WriteAsync(
            context.Response,
            new CapabilityStatement
            {
                Status = PublicationStatus.Active,
                Date = "2026-12-20",
                Kind = CapabilityStatementKind.Instance,
                Software = new SoftwareComponent { Name = "CatEngine" },
                Implementation = new ImplementationComponent
                {
                    Description = "Adaptive questionnaires",
                    Url = BaseOf(context.Request),
                },
                FhirVersion = FHIRVersion.N4_0_1,
                Format = ["json"],
                Rest =
                [
                    new RestComponent
                    {
                        Mode = RestfulCapabilityMode.Server,
                        Resource =
                        [
                            new ResourceComponent
                            {
                                Type = "Questionnaire",
                                Interaction =
                                [
                                    new() { Code = TypeRestfulInteraction.Read },
                                    new() { Code = TypeRestfulInteraction.SearchType },
                                ],
                                SearchParam =
                                [
                                    new() { Name = "_id", Type = SearchParamType.Token },
                                    new() { Name = "url", Type = SearchParamType.Uri },
                                    new() { Name = "title", Type = SearchParamType.String },
                                ],
                                Operation =
                                [
                                    new()
                                    {
                                        Name = "next-question",
                                        Definition =
                                            $"{Questionnaires.Sdc}/OperationDefinition/Questionnaire-next-question",
                                    },
                                ],
                            },
                        ],
                    },
                ],
            }
        );

    /// <summary>
    /// As FHIR asks, a parameter that is not known is ignored, and the self link shows which were used.
    /// </summary>
    public static async Task SearchAsync(HttpContext context, InstrumentCatalog catalog)
    {
        var query = context.Request.Query.Where(pair => pair.Key is "_id" or "url" or "title").ToList();
        var found = (await catalog.GetLibraryAsync(context.Credential().Caller)).Instruments.FindAll(instrument =>
            query.All(pair =>
                pair.Value.All(any =>
                    (any ?? "")
                        .Split(',')
                        .Any(wanted =>
                            pair.Key switch
                            {
                                "_id" => wanted == instrument.FhirId(),
                                "url" => wanted == instrument.Url(),
                                _ => instrument.Title.StartsWith(wanted, StringComparison.OrdinalIgnoreCase),
                            }
                        )
                )
            )
        );
        var address = $"{BaseOf(context.Request)}/Questionnaire";
        await FhirJson.WriteAsync(
            context.Response,
            new Bundle
            {
                Type = Bundle.BundleType.Searchset,
                Total = found.Count,
                Link = [new() { Relation = "self", Url = address + QueryString.Create(query) }],
                Entry =
                [
                    .. found.Select(one => new Bundle.EntryComponent
                    {
                        FullUrl = $"{address}/{one.FhirId()}",
                        Resource = one.ToQuestionnaire(),
                    }),
                ],
            }
        );
    }

    public static async Task ReadAsync(HttpContext context, InstrumentCatalog catalog)
    {
        var (caller, id) = (context.Credential().Caller, (string)context.Request.RouteValues["id"]!);
        var library = await catalog.GetLibraryAsync(caller);
        var instrument = library.Find(id)
            ?? library.Instruments.Find(one => one.FhirId() == id)
            ?? await catalog.GetAsync(caller, id);
        await FhirJson.WriteAsync(context.Response, instrument.ToQuestionnaire());
    }

    public static async Task NextQuestionAsync(HttpContext context, InstrumentCatalog catalog)
    {
        var body = FhirJson.Parse(await context.Request.ReadUtf8Async());
        var response = ResponseIn(body);
        var form = new AdaptiveForm(response);
        var instrument = await catalog.GetAsync(context.Credential().Caller, form.InstrumentId);
        if (form.Version is { } version && !instrument.ScoresLike(version))
        {
            // The form may name a stored document that differs only in its wording, as every form of release 0.1 does.
            form.Version = await catalog.Documents.FindScoringHashAsync(version) ?? version;
        }

        form.Advance(instrument, context.Request.Query["preset"]);
        await FhirJson.WriteAsync(
            context.Response,
            body is Parameters
                ? new Parameters { Parameter = [new() { Name = "return", Resource = response }] }
                : response
        );
    }

    /// <summary>
    /// Accepts the operation's input or output parameter name, since a client may send back the reply that it got.
    /// </summary>
    public static QuestionnaireResponse ResponseIn(Resource body) =>
        body switch
        {
            QuestionnaireResponse bare => bare,
            Parameters
            {
                Parameter: [{ Name: "questionnaire-response" or "return", Resource: QuestionnaireResponse wrapped }]
            } => wrapped,
            _ => throw new InvalidInputException(
                "",
                "send a QuestionnaireResponse, bare or as the one parameter, questionnaire-response, of a Parameters."
            ),
        };

    private static string BaseOf(HttpRequest request) =>
        $"{request.Scheme}://{request.Host}{request.PathBase}{FhirRoutes.Root}";
}
