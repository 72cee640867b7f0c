using CatEngine.Analysis.Data;
using CatEngine.Instruments;
using CatEngine.Irt;

namespace CatEngine.Analysis.Simulation;

/// <summary>People to try a design on. Each gives the same answer to an item under every design.</summary>
internal abstract class Respondents(int count, ulong seed)
{
    public int Count => count;

    /// <summary>What estimates are judged against, in words.</summary>
    public abstract string Reference { get; }

    /// <summary>People drawn from a normal distribution, who answer by the instrument's own models.</summary>
    public static Respondents Simulated(Instrument instrument, int count, Prior population, ulong seed) =>
        new Drawn(instrument, count, population, seed);

    /// <param name="answers">Complete rows of all the instrument's items.</param>
    public static Respondents Replayed(Instrument instrument, ResponseMatrix answers, ulong seed, Workers workers) =>
        new Recorded(instrument, answers, seed, workers);

    public abstract double ThetaOf(int person);

    public abstract int AnswerOf(int person, double theta, int item);

    /// <summary>The person's seed, for a design that chooses items at random.</summary>
    public ulong SeedOf(int person) => StreamOf(person, -2).NextBits() % SeededRandom.SeedLimit;

    protected SeededRandom StreamOf(int person, int purpose) =>
        SeededRandom.Stream(seed, ((ulong)person << 32) | (uint)purpose);

    private sealed class Drawn(Instrument instrument, int count, Prior population, ulong seed)
        : Respondents(count, seed)
    {
        private readonly ItemModel[] models = [.. instrument.Quadrature!.Bank.Models];

        public override string Reference => "true theta";

        public override double ThetaOf(int person) =>
            population.Mean + population.Sd * StreamOf(person, -1).NextNormal();

        public override int AnswerOf(int person, double theta, int item) =>
            models[item].Draw(theta, StreamOf(person, item).NextDouble());
    }

    private sealed class Recorded(Instrument instrument, ResponseMatrix answers, ulong seed, Workers workers)
        : Respondents(answers.RowCount, seed)
    {
        private readonly double[] thetas = answers.Thetas(instrument.Quadrature!, workers);

        public override string Reference => "the full form";

        public override double ThetaOf(int person) => thetas[person];

        public override int AnswerOf(int person, double theta, int item) => answers[person][item];
    }
}
