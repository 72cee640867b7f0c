using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

namespace CatEngine.Adaptive;

/// <summary>One respondent's way through a test. Reusable, and after construction it allocates nothing.</summary>
internal sealed class TestProgress(Instrument instrument, DesignRules rules)
{
    private readonly Posterior? posterior = instrument.Quadrature is { } quadrature ? new(quadrature) : null;
    private readonly bool[] unavailable = [.. rules.Excluded];
    private readonly double[] merit = new double[instrument.Items.Count];

    /// <summary>Items answered or skipped.</summary>
    public int Asked { get; private set; }

    public int Answered { get; private set; }

    public void Reset()
    {
        posterior?.Reset();
        rules.Excluded.AsSpan().CopyTo(unavailable);
        Asked = 0;
        Answered = 0;
    }

    public void Record(Answer answer)
    {
        unavailable[answer.Item] = true;
        Asked++;
        if (!answer.IsSkip)
        {
            posterior?.Observe(answer.Item, answer.Category);
            Answered++;
        }
    }

    public TestStep Step()
    {
        Estimate? estimate = Answered > 0 && posterior is not null ? instrument.EstimateOf(posterior.Moments()) : null;
        var reason = rules.StopReasonFor(this, estimate);
        var next = reason is null ? instrument.Items[Choose(estimate?.Theta ?? instrument.Prior.Mean)] : null;
        return new TestStep(next, reason, estimate, rules.MeetsThreshold(estimate));
    }

    private int Choose(double theta)
    {
        var best = unavailable.AsSpan().IndexOf(false);
        if (rules.Selection == Selection.FixedOrder)
        {
            return best;
        }

        posterior!.Quadrature.Bank.Information(theta, merit);
        var most = merit[best];
        for (var item = best + 1; item < merit.Length; item++)
        {
            if (merit[item] > most && !unavailable[item])
            {
                best = item;
                most = merit[item];
            }
        }

        return best;
    }
}
