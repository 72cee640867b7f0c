using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Scoring;
using CatEngine.Server.Messages;
using CatEngine.Sessions;
using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.Questionnaire;

namespace CatEngine.Server.Fhir;

/// <summary>
/// A QuestionnaireResponse with its contained Questionnaire, which between them hold a whole test so far.
/// </summary>
internal sealed class AdaptiveForm
{
    // No item's id can hold a slash.
    private const string ScorePrefix = "score/";
    private const string PresetExtension = "urn:catengine:preset";
    private const string SeedExtension = "urn:catengine:seed";
    private const string VersionExtension = "urn:catengine:instrument-version";
    private const string DerivedFrom = "QuestionnaireResponse.contained.derivedFrom";

    private readonly QuestionnaireResponse response;
    private readonly Questionnaire form;
    private readonly string? requestedVersion;

    /// <exception cref="InvalidInputException">The form does not say which instrument it is for.</exception>
    public AdaptiveForm(QuestionnaireResponse response)
    {
        this.response = response;
        var forms = response.Contained.OfType<Questionnaire>().ToList();
        form = forms.Find(one => $"#{one.Id}" == response.Questionnaire)
            ?? (
                forms is [var only]
                    ? only
                    : throw new InvalidInputException(
                        "QuestionnaireResponse.contained",
                        "give one contained Questionnaire, whose derivedFrom is the instrument's url."
                    )
            );
        var canonical = form
            .DerivedFrom.Where(url => url?.StartsWith(Questionnaires.UrlPrefix, StringComparison.Ordinal) == true)
            .ToList()
            is [var url]
            ? url![Questionnaires.UrlPrefix.Length..].Split('|', 2)
            : throw new InvalidInputException(
                DerivedFrom,
                $"give the url that GET /fhir/Questionnaire/ID gives, such as {Questionnaires.UrlPrefix}oks."
            );
        InstrumentId = canonical[0];
        requestedVersion = canonical.ElementAtOrDefault(1);
    }

    public string InstrumentId { get; }

    /// <summary>
    /// Appends the next item or the scores. Whatever scores the caller sent are dropped, never trusted.
    /// </summary>
    public void Advance(Instrument instrument, string? preset)
    {
        if ((GetExtension(VersionExtension) ?? requestedVersion) is { } version && !instrument.ScoresLike(version))
        {
            throw new RefusedException(
                Refusal.StaleRevision,
                DerivedFrom,
                $"the form is for another version of {instrument.Id} than {instrument.Version}. Start it again."
            );
        }

        var seed = ulong.TryParse(GetExtension(SeedExtension), out var stored) ? new Design { Seed = stored } : null;
        var test = AdaptiveTest.Create(instrument, GetExtension(PresetExtension) ?? preset, seed);
        var wording = instrument.Wording.Count == 0 ? null : instrument.WordingIn(response.Language);
        DropScores(response.Item);
        var responses = ReadResponses(instrument);
        var step = Step(test, responses);

        var asked = responses.Select(one => instrument.FindItem(one.ItemId)).Append(step.NextItem).OfType<Item>();
        form.Item = [.. asked.Select(item => item.ToQuestion(instrument, wording?[item]))];
        form.Id ??= "form";
        form.Status ??= PublicationStatus.Active;
        form.Title ??= instrument.Title;
        SetExtension(VersionExtension, instrument.Document.ScoringHash);
        SetExtension(PresetExtension, test.Preset);
        SetExtension(SeedExtension, test.Design.Seed?.ToString(provider: null));
        response.Questionnaire = $"#{form.Id}";
        response.Status = step.StopReason is null
            ? QuestionnaireResponse.QuestionnaireResponseStatus.InProgress
            : QuestionnaireResponse.QuestionnaireResponseStatus.Completed;
        if (step.StopReason is { } reason)
        {
            AddScores(instrument, step, ResultAssembler.FromTest(test, step.Estimate, responses).Score, reason);
        }
    }

    private static void DropScores(List<QuestionnaireResponse.ItemComponent> items)
    {
        items.RemoveAll(item => item.LinkId?.StartsWith(ScorePrefix, StringComparison.Ordinal) == true);
        items.ForEach(item => DropScores(item.Item));
    }

    private static IEnumerable<QuestionnaireResponse.ItemComponent> Leaves(
        IEnumerable<QuestionnaireResponse.ItemComponent> items
    ) =>
        items.SelectMany(item =>
            Leaves(item.Item.Concat(item.Answer.SelectMany(answer => answer.Item))) is var below
            && item is { Item.Count: > 0, Answer.Count: 0 }
                ? below
                : below.Prepend(item)
        );

    private static TestStep Step(AdaptiveTest test, List<Response> responses)
    {
        try
        {
            return test.Next(responses);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException([
                .. error.Problems.Select(problem => problem with { Field = "QuestionnaireResponse.item" }),
            ]);
        }
    }

    /// <summary>
    /// An item with no answer is a skip. The last question, if the response does not mention it, is still pending.
    /// </summary>
    private List<Response> ReadResponses(Instrument instrument)
    {
        var given = Leaves(response.Item)
            .Select(item => new Response(
                item.LinkId ?? "",
                item.Answer switch
                {
                    [] or [{ Value: null }] => null,
                    [{ Value: Integer { Value: { } number } }] => number,
                    [{ Value: Hl7.Fhir.Model.Coding coding }]
                        when (coding.System ?? instrument.AnswerSystem()) == instrument.AnswerSystem()
                            && int.TryParse(coding.Code, out var code) => code,
                    _ => throw new InvalidInputException(
                        "QuestionnaireResponse.item.answer",
                        $"give {Problem.Quote(item.LinkId)} one answer: the valueCoding of one of its answer options."
                    ),
                }
            ))
            .ToList();

        // Answers are taken in the order asked, not in the order in which the response lists them.
        var asked = form
            .Item.Select(item => item.LinkId ?? "")
            .Where(id => instrument.FindItem(id) is not null)
            .Distinct()
            .ToList();
        var byId = given.ToLookup(one => one.ItemId);
        var reached = asked.FindLastIndex(byId.Contains) + 1;
        var known = asked.ToHashSet();
        return
        [
            .. asked.Take(reached).SelectMany(id => byId[id].DefaultIfEmpty(new Response(id, null))),
            .. given.Where(one => !known.Contains(one.ItemId)),
        ];
    }

    private void AddScores(Instrument instrument, TestStep step, Score score, StopReason reason)
    {
        var direction = instrument.Direction.Clause();
        Add("theta", $"Score (theta, EAP{direction})", step.Estimate?.Theta);
        Add("sem", "Standard error of measurement (SEM) of theta", step.Estimate?.Sem);
        Add("t-score", $"T-score{direction}", step.Estimate?.TScore);
        Add("above-cut", "Probability of lying above the cut score", step.ProbabilityAboveCut);
        foreach (var (value, scale) in score.Scales.Zip(instrument.Sums.Scales))
        {
            Add(scale.Id, scale.Label, value.Value);
        }

        Add("sum", $"Sum of the answers{direction}", score.SumScore);
        AddItem(
            "stop-reason",
            "Why the test stopped",
            QuestionnaireItemType.String,
            new FhirString(JsonField.NameOf(reason))
        );

        void Add(string id, string text, double? value)
        {
            if (value is { } number)
            {
                AddItem(id, text, QuestionnaireItemType.Decimal, new FhirDecimal((decimal)Math.Round(number, 10)));
            }
        }

        void AddItem(string id, string text, QuestionnaireItemType type, DataType value)
        {
            form.Item.Add(
                new ItemComponent
                {
                    LinkId = ScorePrefix + id,
                    Text = text,
                    Type = type,
                    ReadOnly = true,
                }
            );
            response.Item.Add(
                new()
                {
                    LinkId = ScorePrefix + id,
                    Text = text,
                    Answer = [new() { Value = value }],
                }
            );
        }
    }

    private string? GetExtension(string url) =>
        form.Extension.FirstOrDefault(extension => extension.Url == url)?.Value?.ToString();

    private void SetExtension(string url, string? value)
    {
        form.Extension.RemoveAll(extension => extension.Url == url);
        form.Extension.AddRange(value is null ? [] : [new Extension(url, new FhirString(value))]);
    }
}
