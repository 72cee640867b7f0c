using CatEngine.Files.Answers;
using CatEngine.Files.Answers.Matching;
using CatEngine.Files.Writing;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Scoring;

namespace CatEngine.Files.Scoring;

/// <summary>Scores from one set of item columns.</summary>
internal sealed class ItemScores : ResultColumns
{
    private readonly AnswerFile file;
    private readonly Instrument instrument;
    private readonly AnswerSet answers;
    private readonly bool[] excluded;
    private readonly int expected;
    private readonly ScoreCells cells;
    private readonly PredictionCells predictions;
    private readonly IReadOnlyList<EstimationMethod> methods;
    private readonly ResultAssembler assembler;
    private readonly int[] categories;

    public ItemScores(
        AnswerFile file,
        Instrument instrument,
        AnswerSet answers,
        IReadOnlyList<ResultNames> namings,
        ScoringOptions options
    )
    {
        this.file = file;
        Namings = namings;
        this.instrument = instrument;
        this.answers = answers;
        excluded = file.Excluded;
        expected = excluded.Count(isExcluded => !isExcluded);
        cells = new ScoreCells(file.Table, instrument, options, answers.Columns.Label, fromItems: true);
        methods = options.FinalEstimates;
        assembler = new ResultAssembler(instrument, excluded, methods, options.PredictsSum);
        predictions = new PredictionCells(instrument, options);
        categories = new int[instrument.Items.Count];
        Summary = new SetSummary(
            answers.Columns.Label,
            [
                .. answers
                    .Columns.ByItem.Index()
                    .Where(item => item.Item != ItemColumns.Absent)
                    .OrderBy(item => item.Item)
                    .Select(item => (item.Item + 1, file.Table.Header[item.Item], instrument.Items[item.Index].Id)),
            ]
        )
        {
            ScoreColumn = cells.MainName,
        };
    }

    public override IReadOnlyList<string> Names =>
        [
            .. cells.Names,
            .. methods.Select(JsonField.NameOf).SelectMany(method => (string[])[$"theta_{method}", $"sem_{method}"]),
            .. predictions.Names,
        ];

    public override SetSummary Summary { get; }

    protected override IReadOnlyList<ResultNames> Namings { get; }

    protected override void Write(TableWriter writer)
    {
        var note = answers.Read(categories);
        Result? result = null;
        if (note is not null)
        {
            Summary.Refuse(note);
        }
        else
        {
            result = assembler.FromCategories(categories);
            note = Count(result.Value);
        }

        if (cells.WantsDraws && result?.Score.Estimate is not null)
        {
            cells.Draw(assembler.Posterior!);
        }

        for (var naming = 0; naming < Namings.Count; naming++)
        {
            cells.Write(writer, result?.Score, note);
            WriteFinalEstimates(writer, result?.FinalEstimates ?? []);
            predictions.Write(writer, result);
        }
    }

    protected override IEnumerable<string> Finish()
    {
        if (Summary.Scored + Summary.Refused == 0)
        {
            yield return "no row has enough answers for a score in "
                + $"{file.Table.NameOf(answers.Columns.Columns.Min())} and the columns beside it.";
        }

        if (file.CheckCoding(answers) is { } warning)
        {
            yield return warning;
        }

        foreach (var doubt in answers.IsOwnExport ? [] : answers.SubscaleEvidence?.Warnings() ?? [])
        {
            yield return answers.Columns.Label.Length == 0
                ? doubt
                : $"in the set {Problem.Quote(answers.Columns.Label.Trim())}, {doubt}";
        }

        if (Ids(item => answers.Columns.ByItem[item] == ItemColumns.Absent) is { Length: > 0 } absent)
        {
            yield return $"no column is named for {absent}, so it counts as unanswered. "
                + "To name one, pass --map ITEM=COLUMN.";
        }

        if (expected < instrument.Items.Count && instrument.Items.Count - expected <= instrument.Sums.MaxMissing)
        {
            yield return "sum_score replaces each excluded item by the mean of the others.";
        }
    }

    /// <summary>Counts a row in the summary, and returns its note.</summary>
    private string? Count(Result result)
    {
        var score = result.Score;
        var isScored =
            score.Estimate is not null
            || result.PredictedSum is not null
            || score.Scales.Count > 0
            || (instrument.Sums.Scales.Count == 0 && score.SumScore is not null);
        Summary.Scored += isScored ? 1 : 0;
        Summary.Partial += isScored && score.Answered < expected ? 1 : 0;
        Summary.Unanswered += isScored ? 0 : 1;
        Summary.Blank += score.Answered == 0 ? 1 : 0;
        return result.MissingItems.Count == 0 ? null : Note(result, isScored);
    }

    private void WriteFinalEstimates(TableWriter writer, IReadOnlyList<Estimate> found)
    {
        for (var method = 0; method < methods.Count; method++)
        {
            writer.Number(found.Count == 0 ? null : found[method].Theta);
            writer.Number(found.Count == 0 ? null : found[method].Sem);
        }
    }

    private string Note(Result result, bool isScored)
    {
        if (result.Score.Answered == 0)
        {
            return "no answers";
        }

        var missing = $"missing {Problem.List(result.MissingItems.Select(item => item.Id))}";
        var subscales = string.Concat(result.MissingScales.Select(scale => $"; no {scale.Id}: {scale.Reason}"));
        if (!isScored)
        {
            return $"no score: {missing}{subscales}";
        }

        var sum = result.Score.SumScore is null ? "; no sum_score" : "; sum_score uses the mean of the other answers";
        return $"{missing}{(instrument.Sums.HasTotal ? sum : "")}{subscales}";
    }

    private string Ids(Func<int, bool> where) =>
        Problem.List(
            instrument.Items.Where(item => !excluded[item.Index] && where(item.Index)).Select(item => item.Id)
        );
}
