using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Reporting;
using CatEngine.Sessions.Visits;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using static CatEngine.Scoring.FigureGroup;
using Coding = Hl7.Fhir.Model.Coding;
using Status = Hl7.Fhir.Model.QuestionnaireResponse.QuestionnaireResponseStatus;

namespace CatEngine.Server.Fhir;

/// <summary>A stored session as a QuestionnaireResponse, and its scores as Observations.</summary>
internal sealed class StoredResources(SessionReport session, Instrument instrument, Translation? wording)
{
    private const string Loinc = "http://loinc.org";
    private const string SideId = "about/side";

    private readonly LoincCodes? codes = instrument.Known?.Loinc;
    private readonly VisitKey key = VisitKey.Of(session.Header.Tags.Labels);

    private bool IsCorrected => session.Log.TimeOf(EventKind.Corrected) is not null;

    public static async Task<StoredResources> OfAsync(SessionReport session, DocumentCache documents)
    {
        var instrument = await documents.GetInstrumentAsync(session.Header.Setup.InstrumentKey);
        return new(session, instrument, await documents.FindWordingAsync(instrument, session.Header));
    }

    public string Lines() =>
        string.Concat(Observations().Prepend<Resource>(Response()).Select(resource => $"{resource.ToJson()}\n"));

    /// <summary>It contains the items that were asked. A voided one says so, and has nothing else.</summary>
    public QuestionnaireResponse Response()
    {
        var response = new QuestionnaireResponse
        {
            Id = session.Log.Id,
            Meta = new() { VersionId = $"{session.Log.Revision}", LastUpdated = session.Log.Events[^1].Time },
            Status = session.Log.IsVoided
                ? Status.EnteredInError
                : session.Outcome.StopReason switch
                {
                    null => Status.InProgress,
                    StopReason.FinishedEarly or StopReason.Expired => Status.Stopped,
                    _ => IsCorrected ? Status.Amended : Status.Completed,
                },
        };
        if (session.Log.IsVoided)
        {
            return response;
        }

        var form = new Questionnaire
        {
            Id = "form",
            DerivedFrom = [$"{instrument.Url()}|{instrument.Version}"],
            Title = instrument.Title,
            Status = PublicationStatus.Active,
            Code = LoincOf(codes?.Panel),
        };
        foreach (var (itemId, value) in session.Log.Responses)
        {
            var item = instrument.FindAnyItem(itemId)!;
            var question = item.ToQuestion(instrument, wording?[item]);
            question.Code = LoincOf(codes?.Items.GetValueOrDefault(itemId));
            Add(
                question,
                question
                    .AnswerOption.Select(option => (Coding)option.Value!)
                    .FirstOrDefault(answer => answer.Code == $"{value}")
            );
        }

        if (key.Side != "")
        {
            Add(
                new()
                {
                    LinkId = SideId,
                    Text = "Side",
                    Type = Questionnaire.QuestionnaireItemType.String,
                    ReadOnly = true,
                },
                new FhirString(key.Side)
            );
        }

        (response.Contained, response.Questionnaire, response.Subject) = ([form], "#form", Subject());
        response.Authored = session.Log.AssessmentDate?.Iso();
        return response;

        void Add(Questionnaire.ItemComponent question, DataType? answer)
        {
            form.Item.Add(question);
            response.Item.Add(
                new()
                {
                    LinkId = question.LinkId,
                    Text = question.Text,
                    Answer = answer is null ? [] : [new() { Value = answer }],
                }
            );
        }
    }

    /// <summary>
    /// Only a score that the form's own rules gave has a LOINC code. Unbiased values are left out, since they are no
    /// one patient's.
    /// </summary>
    public List<Observation> Observations()
    {
        var result = session.ResultToReport();
        var figures = session
            .Instrument.Shape.Figures(
                FigureGroup.Tables,
                Subscales,
                Sum,
                PredictedSum,
                PredictedScales,
                PredictionDetails,
                Ability
            )
            .Where(figure => !session.Log.IsVoided && figure.LinkId is not null && figure.Number(result) is not null)
            .ToList();
        return figures
            .FindAll(figure => figure.IsScore)
            .ConvertAll(score => new Observation
            {
                Id = $"{session.Log.Id}.{Hashes.Of(score.LinkId!, bytes: 6)}",
                Status = IsCorrected ? ObservationStatus.Corrected : ObservationStatus.Final,
                Category = [new("http://terminology.hl7.org/CodeSystem/observation-category", "survey")],
                Code = CodeOf(score),
                Subject = Subject(),
                Effective = new FhirDateTime(session.Log.AssessmentDate!.Value.Iso()),
                Value = QuantityOf(score),
                BodySite = key.Side == "" ? null : new() { Text = $"{key.Side} {instrument.Known?.Site.Id}".TrimEnd() },
                Method = score.IsObserved
                    ? null
                    : new()
                    {
                        Text =
                            score.Group == Ability
                                ? "Estimated by item response theory"
                                : "Predicted from the answers that were given",
                    },
                DerivedFrom = [new($"QuestionnaireResponse/{session.Log.Id}")],
                Component =
                [
                    .. figures
                        .Where(other => Qualifies(other, score))
                        .Select(other => new Observation.ComponentComponent
                        {
                            Code = CodeOf(other),
                            Value = QuantityOf(other),
                        }),
                ],
            });

        Quantity QuantityOf(Figure figure) =>
            new((decimal)Math.Round(figure.Number(result)!.Value, figure.Decimals), "{score}");
    }

    private static bool Qualifies(Figure figure, Figure score) =>
        !figure.IsScore
        && (
            figure.LinkId == $"{score.LinkId}-sd"
            || figure.LinkId == $"{score.LinkId}-low"
            || figure.LinkId == $"{score.LinkId}-high"
            || (
                score.LinkId!.Split('/') is ["theta", .. var dimension]
                && figure.LinkId == string.Join('/', ["sem", .. dimension])
            )
        );

    private static List<Coding> LoincOf(string? code) => code is null ? [] : [new(Loinc, code)];

    private CodeableConcept CodeOf(Figure figure) =>
        new()
        {
            Coding =
            [
                .. LoincOf(figure.IsObserved ? codes?.Scores.GetValueOrDefault(figure.LinkId!) : null),
                new($"urn:catengine:scores:{instrument.Id}", figure.LinkId!),
            ],
            Text = $"{instrument.Title}: {figure.Meaning}",
        };

    private ResourceReference? Subject() =>
        key.Subject != "" ? new() { Type = "Patient", Identifier = new("urn:catengine:subject", key.Subject) }
        : session.Header.Tags.ExternalId is { } id
            ? new() { Type = "Patient", Identifier = new("urn:catengine:external-id", id) }
        : null;
}
