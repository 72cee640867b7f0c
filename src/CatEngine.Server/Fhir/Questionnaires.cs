using CatEngine.Instruments;
using Hl7.Fhir.Model;

namespace CatEngine.Server.Fhir;

/// <summary>Instruments and items as FHIR shows them.</summary>
internal static class Questionnaires
{
    public const string UrlPrefix = "urn:catengine:questionnaire:";
    public const string Sdc = "http://hl7.org/fhir/uv/sdc";

    /// <summary>The URL is the same on every server, so that a form begun on one can go on at another.</summary>
    public static string Url(this Instrument instrument) => UrlPrefix + instrument.Id;

    public static string AnswerSystem(this Instrument instrument) => $"urn:catengine:answers:{instrument.Id}";

    /// <summary>A FHIR id cannot hold an underscore.</summary>
    public static string FhirId(this Instrument instrument) => instrument.Id.Replace('_', '-');

    /// <summary>Returns a Questionnaire with no items, as SDC's profile for finding adaptive forms requires.</summary>
    public static Questionnaire ToQuestionnaire(this Instrument instrument) =>
        new()
        {
            Id = instrument.FhirId(),
            Meta = new Meta { Profile = [$"{Sdc}/StructureDefinition/sdc-questionnaire-adapt-srch"] },
            Extension =
            [
                new($"{Sdc}/StructureDefinition/sdc-questionnaire-questionnaireAdaptive", new FhirBoolean(true)),
            ],
            Url = instrument.Url(),
            Version = instrument.Version,
            Title = instrument.Title,
            Status = PublicationStatus.Active,
            SubjectType = [ResourceType.Patient],
            Description = $"{instrument.Header.Description} {instrument.Header.Source}".Trim() is { Length: > 0 } about
                ? about
                : null,
            Copyright = instrument.Header.Licence.Length > 0 ? instrument.Header.Licence : null,
        };

    public static Questionnaire.ItemComponent ToQuestion(this Item item, Instrument instrument, ItemWording? words) =>
        new()
        {
            LinkId = item.Id,
            Text = words?.Text ?? item.Label,
            Type = Questionnaire.QuestionnaireItemType.Choice,
            AnswerOption =
            [
                .. item.Options.Select(
                    (option, category) =>
                        new Questionnaire.AnswerOptionComponent
                        {
                            Value = new Hl7.Fhir.Model.Coding(
                                instrument.AnswerSystem(),
                                $"{option.Value}",
                                words?.Options[category] ?? option.Label
                            ),
                        }
                ),
            ],
        };
}
