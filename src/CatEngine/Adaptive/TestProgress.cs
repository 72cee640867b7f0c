using CatEngine.Adaptive.Rules;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>One respondent's way through a test. Reusable, and after its first steps it allocates nothing.</summary>
internal sealed class TestProgress
{
    private readonly Instrument instrument;
    private readonly DesignRules rules;
    private readonly ItemSelector selector;
    private readonly bool[] unavailable;
    private readonly bool[] barred;
    private readonly int[] askedByArea;
    private readonly int[] answeredByArea;
    private ulong seed;
    private double theta;

    public TestProgress(Instrument instrument, DesignRules rules, ulong seed)
    {
        this.instrument = instrument;
        this.rules = rules;
        this.seed = seed;
        Posterior = rules.Quadrature is { } quadrature ? new(quadrature) : null;
        selector = new ItemSelector(rules, Posterior);
        unavailable = [.. rules.Pool.Excluded];
        barred = new bool[unavailable.Length];
        askedByArea = rules.Content.AreaCount == 0 ? [] : new int[rules.Content.AreaCount];
        answeredByArea = [.. askedByArea];
    }

    /// <summary>Null for a fixed form.</summary>
    public Posterior? Posterior { get; }

    /// <summary>Items answered or skipped.</summary>
    public int Asked { get; private set; }

    public int Answered { get; private set; }

    /// <summary>NaN before the second answer, and where no rule needs it.</summary>
    public double SemBeforeLastAnswer { get; private set; } = double.NaN;

    public bool IsAtHealthiestFirstAnswer { get; private set; }

    public bool HasItemsLeft => unavailable.AsSpan().Contains(false);

    public bool LacksContent => rules.Content.IsShort(unavailable, answeredByArea);

    /// <summary>Each item's standing by the design's criterion, after a step that chose one.</summary>
    public ReadOnlySpan<double> Merits => selector.Merits;

    public bool IsAvailable(int item) => !unavailable[item];

    public double BestVarianceReduction() => selector.BestVarianceReduction(unavailable, theta);

    public void Reset(ulong newSeed = 0)
    {
        Posterior?.Reset();
        rules.Pool.Excluded.AsSpan().CopyTo(unavailable);
        Array.Clear(askedByArea);
        Array.Clear(answeredByArea);
        (seed, Asked, Answered, SemBeforeLastAnswer, IsAtHealthiestFirstAnswer) = (newSeed, 0, 0, double.NaN, false);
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

        IsAtHealthiestFirstAnswer =
            Asked++ == 0
            && answer.Category
                == (
                    instrument.Direction == Direction.HigherIsBetter
                        ? instrument.Items[answer.Item].CategoryCount - 1
                        : 0
                );
        if (!answer.IsSkip)
        {
            SemBeforeLastAnswer = Answered++ > 0 && rules.Stops.MinSemChange > 0 ? Posterior!.Moments().Sd : double.NaN;
            Posterior?.Observe(answer.Item, answer.Category);
        }
    }

    public TestStep Step()
    {
        Estimate? estimate =
            Answered > 0 && Posterior is not null ? instrument.EstimateOf(Posterior.Moments(), rules.Prior) : null;
        theta = estimate?.Theta ?? rules.Prior.Mean;
        selector.Forget();
        var aboveCut = estimate is null ? null : rules.Tail?.ShareOf(Posterior!);
        var reason = rules.Stops.ReasonFor(this, estimate, aboveCut);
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
        unavailable.AsSpan().CopyTo(barred);
        rules.Content.Narrow(barred, answeredByArea, askedByArea, Asked);

        // Each step has a stream of its own, so that undoing an answer brings back the same item.
        var chosen = selector.Choose(unavailable, barred, theta, SeededRandom.Stream(seed, (ulong)Asked));
        return Asked == 0 ? rules.FirstItem ?? chosen : chosen;
    }
}
