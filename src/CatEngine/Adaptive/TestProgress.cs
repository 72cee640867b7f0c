using CatEngine.Adaptive.Rules;
using CatEngine.Adaptive.Stopping;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Prediction;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>
/// One respondent's progress through a test. Reusable, and after its first steps it allocates nothing.
/// </summary>
internal sealed class TestProgress
{
    private readonly Instrument instrument;
    private readonly DesignRules rules;
    private readonly ItemSelector selector;
    private readonly Candidates candidates;
    private readonly bool[] unavailable;
    private readonly int[] askedByArea;
    private readonly int[] answeredByArea;
    private readonly List<Answer> notYetInSum = [];
    private readonly List<int> skipped = [];
    private SumPredictor? sum;
    private ulong seed;
    private int answered;
    private Answer lastAnswer;
    private double semBeforeLastAnswer;

    public TestProgress(Instrument instrument, DesignRules rules, ulong seed)
    {
        this.instrument = instrument;
        this.rules = rules;
        Posterior = rules.Quadrature is { } quadrature ? new(quadrature) : null;
        candidates = new Candidates(instrument.Items.Count, Posterior, UpdatedSum);
        selector = new ItemSelector(rules.Criterion, rules.AmongBest, instrument.Items.Count);
        unavailable = candidates.Unavailable;
        askedByArea = rules.Content.AreaCount == 0 ? [] : new int[rules.Content.AreaCount];
        answeredByArea = [.. askedByArea];
        Reset(seed);
    }

    /// <summary>Null for a fixed form.</summary>
    public Posterior? Posterior { get; }

    /// <summary>Items answered or skipped.</summary>
    public int Asked { get; private set; }

    /// <summary>Each item's merit by the design's criterion, after a step that chose one.</summary>
    public ReadOnlySpan<double> Merits => selector.Merits;

    public bool IsAvailable(int item) => !unavailable[item];

    public void Reset(ulong newSeed = 0)
    {
        Posterior?.Reset();
        sum?.Reset();
        notYetInSum.Clear();
        skipped.Clear();
        rules.Pool.Excluded.AsSpan().CopyTo(unavailable);
        Array.Clear(askedByArea);
        Array.Clear(answeredByArea);
        (seed, Asked, answered, semBeforeLastAnswer) = (newSeed, 0, 0, double.NaN);
    }

    public void Record(Answer answer)
    {
        unavailable[answer.Item] = true;
        if (rules.Pool.EnemyGroupsOf(answer.Item) is { } groups)
        {
            foreach (var group in groups)
            {
                foreach (var enemy in group)
                {
                    unavailable[enemy] = true;
                }
            }
        }

        if (rules.Content.AreaOf(answer.Item) is >= 0 and var area)
        {
            askedByArea[area]++;
            answeredByArea[area] += answer.IsSkip ? 0 : 1;
        }

        Asked++;
        lastAnswer = answer;
        if (answer.IsSkip)
        {
            skipped.Add(answer.Item);
        }
        else
        {
            semBeforeLastAnswer = answered > 0 && rules.Stops.NeedEarlierSem ? Posterior!.Moments().Sd : double.NaN;
            answered++;
            Posterior?.Observe(answer.Item, answer.Category);
            notYetInSum.Add(answer);
        }
    }

    /// <summary>Returns null before the first answer, and for a fixed form.</summary>
    public Estimate? CurrentEstimate() =>
        answered > 0 && Posterior is not null ? instrument.EstimateOf(Posterior.Moments(), rules.Prior) : null;

    /// <summary>Returns null before the first answer, and where the instrument has no model for its sum.</summary>
    public PredictedSum? CurrentSum() => answered > 0 && instrument.CanPredictSum ? UpdatedSum().Predict() : null;

    /// <summary>The step as callers get it.</summary>
    public TestStep WholeStep()
    {
        var step = Step();
        var voids = step.NextItem is { } next && instrument.SkipLosesScore(next, skipped);
        return step with { PredictedSum = CurrentSum(), SkipVoidsScore = voids };
    }

    /// <summary>The step without its predicted sum, which a simulation needs only at the end.</summary>
    public TestStep Step()
    {
        var estimate = CurrentEstimate();
        candidates.BeginStep(estimate?.Theta ?? rules.Prior.Mean);
        var aboveCut = estimate is null ? null : rules.Tail?.ShareOf(Posterior!);
        var hasMinimums =
            answered > 0 && answered >= rules.Stops.MinItems && !rules.Content.IsShort(unavailable, answeredByArea);
        var status = new TestStatus(
            Asked,
            lastAnswer,
            estimate?.Sem ?? double.NaN,
            semBeforeLastAnswer,
            aboveCut ?? double.NaN,
            candidates
        );
        var reason = rules.Stops.ReasonFor(status, hasMinimums);
        return new TestStep(
            reason is null ? instrument.Items[Choose()] : null,
            reason,
            estimate,
            rules.Stops.MeetsThreshold(estimate),
            aboveCut
        );
    }

    private int Choose()
    {
        unavailable.AsSpan().CopyTo(candidates.Barred);
        rules.Content.Narrow(candidates.Barred, answeredByArea, askedByArea, Asked);

        // Each step has a random stream of its own, so that undoing an answer brings back the same item.
        var chosen = selector.Choose(candidates, SeededRandom.Stream(seed, (ulong)Asked));
        if (Asked > 0)
        {
            return chosen;
        }

        return rules.FirstItem ?? (rules.PreferredFirstItem is { } item && !candidates.Barred[item] ? item : chosen);
    }

    private SumPredictor UpdatedSum()
    {
        sum ??= new SumPredictor(rules.SumModel!, instrument.Sums);
        foreach (var answer in notYetInSum)
        {
            sum.Observe(answer);
        }

        notYetInSum.Clear();
        return sum;
    }
}
