using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Instruments.Json;
using CatEngine.Irt;
using CatEngine.Json;
using CatEngine.Prediction;
using CatEngine.Scoring;

namespace CatEngine.Instruments;

/// <summary>
/// One immutable version of a questionnaire: an item bank with a model for each item, or a fixed form scored by its
/// raw sum. Safe to share between threads.
/// </summary>
public sealed class Instrument
{
    internal const int MaxItems = 5000;

    private readonly Lazy<PresetList> presets;

    internal Instrument(
        InstrumentDocument document,
        InstrumentHeader header,
        Form form,
        FileConventions files,
        Lazy<PresetList> presets,
        IReadOnlyDictionary<string, Translation> wording
    )
    {
        Document = document;
        Header = header;
        Form = form;
        Files = files;
        this.presets = presets;
        Wording = wording;
        AsFiled = this;
    }

    private Instrument(Instrument original, IReadOnlyDictionary<string, Translation> wording)
    {
        Document = original.Document;
        Header = original.Header;
        Form = original.Form;
        Files = original.Files;
        presets = new(new PresetList(original.Presets, original.DefaultPreset));
        Wording = wording;
        AsFiled = original.AsFiled;
    }

    /// <summary>The ids that <see cref="BuiltIn"/> takes.</summary>
    public static IReadOnlyList<string> BuiltInIds => BuiltInInstruments.Ids;

    /// <summary>The name that callers use, the same in every version.</summary>
    public string Id => Header.Id;

    /// <summary>A hash of the content. Spacing, the order of keys and wording files do not change it.</summary>
    public string Version => Document.Version;

    /// <summary>The instrument's full name.</summary>
    public string Title => Header.Title;

    /// <summary>Which end of theta and of the raw sum is good.</summary>
    public Direction Direction => Header.Direction;

    /// <summary>The items that are scored, in the questionnaire's order. A test may also ask pretest items.</summary>
    public IReadOnlyList<Item> Items => Form.Items;

    /// <summary>The named designs that <see cref="AdaptiveTest.Create"/> takes.</summary>
    public IReadOnlyDictionary<string, Design> Presets => PresetList.ByName;

    /// <summary>The preset that is used where none is named. Null where there are no presets.</summary>
    public string? DefaultPreset => PresetList.Default;

    /// <summary>The distribution of theta in the population that the parameters came from.</summary>
    public Prior Prior => Form.Prior;

    /// <summary>Whether the items have no models, so that there are sums and scales but no theta.</summary>
    public bool IsFixedForm => Form.IsFixedForm;

    internal InstrumentDocument Document { get; }

    internal InstrumentHeader Header { get; }

    /// <summary>All that decides a score.</summary>
    internal Form Form { get; }

    /// <summary>The scored items, and then the pretest items.</summary>
    internal IReadOnlyList<Item> AllItems => Form.AllItems;

    internal bool HasTheta => Form.HasTheta;

    internal SumRule Sums => Form.Sums;

    internal FileConventions Files { get; }

    internal PresetList PresetList => presets.Value;

    /// <summary>The wording by language tag, whatever its case.</summary>
    internal IReadOnlyDictionary<string, Translation> Wording { get; }

    /// <summary>Null unless it is a bank of one dimension.</summary>
    internal Quadrature? Quadrature => Form.Quadrature;

    /// <summary>This instrument as its own file gives it, before any wording file was added.</summary>
    internal Instrument AsFiled { get; }

    /// <summary>What is known of its columns in people's files. Null for an instrument of no family.</summary>
    internal KnownForm? Known => field ??= Files.InFamily ?? Family.BuiltInFormOf(this);

    internal InstrumentOutline Outline => field ??= InstrumentOutline.Of(this);

    /// <summary>Reads an instrument file's text.</summary>
    /// <exception cref="InvalidInputException">The file is invalid. The exception lists every problem.</exception>
    public static Instrument Parse(string json) => InstrumentReader.Read(JsonField.WithoutByteOrderMark(json));

    /// <summary>Returns one of the instruments that come with the engine, such as <c>oks</c>.</summary>
    /// <exception cref="InvalidInputException">No built-in instrument has that id.</exception>
    public static Instrument BuiltIn(string id) =>
        BuiltInInstruments.Find(id ?? throw new ArgumentNullException(nameof(id)))
        ?? throw new InvalidInputException(
            "",
            $"there is no built-in instrument {Problem.Quote(id)}. Use one of: {Problem.List(BuiltInInstruments.Ids)}."
        );

    /// <summary>
    /// Builds an item bank. Like an imported one, it has the presets <c>promis</c>, which is the default, and
    /// <c>full</c>.
    /// </summary>
    /// <param name="prior">The distribution of theta. By default, the standard normal.</param>
    /// <exception cref="InvalidInputException">
    /// The id, an item or the prior is invalid. The exception lists every problem.
    /// </exception>
    public static Instrument FromItems(
        string id,
        IEnumerable<BankItem> items,
        Direction direction = Direction.Unstated,
        Prior? prior = null
    )
    {
        ArgumentNullException.ThrowIfNull(items);
        if (prior is { IsValid: false })
        {
            throw new InvalidInputException("prior", Prior.Bounds);
        }

        var draft = new BankDraft(id) { Direction = direction, Prior = prior ?? Prior.StandardNormal };
        foreach (var item in items)
        {
            ArgumentNullException.ThrowIfNull(item, nameof(items));
            var codes = new AnswerCodes(item.FirstCode, item.FirstCode + item.Parameters.Thresholds.Count);
            draft.Add(item.Id, codes, ModelWriter.Write(item.Parameters), label: item.Label);
        }

        return draft.Build();
    }

    /// <summary>Returns the text of the instrument file, which <see cref="Parse"/> and the server read.</summary>
    public string ToJson()
    {
        if (AsFiled == this)
        {
            return Document.Text;
        }

        var file = JsonNode.Parse(Document.Text)!;
        file["wording"] = new JsonObject(Wording.Values.Select(one => KeyValuePair.Create(one.Language, one.ToJson())));
        return JsonLayout.Format(file);
    }

    /// <summary>
    /// Cross-walks the raw sum of all the items: a bank's EAP given that sum, and the instrument's scales. Prefer
    /// <see cref="Score"/> where the answers are at hand. A sum that the model and prior make all but
    /// impossible has no estimate.
    /// </summary>
    /// <exception cref="InvalidInputException">The items cannot add up to this sum.</exception>
    public Score ScoreSum(int sum) => new ResultAssembler(Form, new bool[Items.Count], []).FromSum(sum, "sum").Score;

    /// <summary>Scores any set of answers, in any order.</summary>
    /// <exception cref="InvalidInputException">An item is unknown or repeated, or a value is out of range.</exception>
    public Score Score(IReadOnlyList<Response> responses) => new Scorer(Form).Score(Form.CategoriesOf(responses));

    /// <summary>
    /// Predicts the sum of the full form from any of its answers. Returns null with no answers, and for a form
    /// with no total or no model.
    /// </summary>
    /// <exception cref="InvalidInputException">An item is unknown or repeated, or a value is out of range.</exception>
    public PredictedSum? PredictSum(IReadOnlyList<Response> responses)
    {
        var predictor = Form.NewPredictor();
        Array.ForEach(Form.Check(responses), predictor.Observe);
        return Sums.HasTotal ? predictor.Predict() : null;
    }

    /// <summary>
    /// Snijders' corrected lz, which is near standard normal for people who answer by the model, and low for answers
    /// that contradict one another. Returns null with fewer than three answers, and unless the bank has one dimension.
    /// </summary>
    /// <exception cref="InvalidInputException">An item is unknown or repeated, or a value is out of range.</exception>
    public double? PersonFit(IReadOnlyList<Response> responses) =>
        Scoring.PersonFit.Of(Form, Form.Check(responses), Score(responses).Estimate);

    /// <summary>Returns the same version with more wording, in place of any in the same languages.</summary>
    /// <exception cref="InvalidInputException">The wording does not fit the items.</exception>
    internal Instrument With(WordingFile file)
    {
        var wording = new Dictionary<string, Translation>(Wording, StringComparer.OrdinalIgnoreCase);
        foreach (var translation in file.TranslationsFor(this))
        {
            wording.Remove(translation.Language);
            wording[translation.Language] = translation;
        }

        return new Instrument(this, wording);
    }

    /// <summary>Whether a test that began on that version can go on with this one.</summary>
    internal bool ScoresLike(string version) =>
        version == Version || version == Document.ScoringHash || Header.Continues.Contains(version);

    /// <summary>Whether either version goes on from the other, so that their scores can be compared.</summary>
    internal bool SharesScoringWith(Instrument other) =>
        ScoresLike(other.Document.ScoringHash) || other.ScoresLike(Document.ScoringHash);

    /// <summary>
    /// Returns the wording in a language, or else in that language without its region: de for de-AT. A script is never
    /// dropped, since its readers may not know another.
    /// </summary>
    internal Translation? FindWording(string language) =>
        Wording.GetValueOrDefault(language)
        ?? (
            language.Split('-') is [_, .., { Length: 2 or 3 } region]
                ? Wording.GetValueOrDefault(language[..^(region.Length + 1)])
                : null
        );

    /// <summary>
    /// Returns null if no language is asked for. No other language stands in: a patient must not get the wrong words.
    /// </summary>
    internal Translation? WordingIn(string? language) =>
        string.IsNullOrEmpty(language)
            ? null
            : FindWording(language)
                ?? throw new InvalidInputException(
                    "language",
                    $"{Id} has no wording in {Problem.Quote(language)}. Leave it out for topic labels, or "
                        + (Wording.Count == 0 ? "load the wording." : $"use: {Problem.List(Wording.Keys)}.")
                );

    /// <summary>For clients that cannot choose: the only wording, or else the English one, if there is such.</summary>
    internal string? UsualLanguage() => Wording.Count == 1 ? Wording.Keys.Single() : FindWording("en")?.Language;

    internal Item? FindItem(string? id) => Form.FindItem(id);

    internal Item? FindAnyItem(string? id) => Form.FindAnyItem(id);
}
