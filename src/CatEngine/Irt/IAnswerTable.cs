using System.Numerics;

namespace CatEngine.Irt;

/// <summary>
/// Each answer's probability for each kind of respondent: a point of theta's grid, or a latent class. Given the kind,
/// answers are independent. Rows are whole vectors, and the prior gives the spare lanes of the last one no weight.
/// </summary>
internal interface IAnswerTable
{
    /// <summary>The logarithm of each kind's share, up to a constant.</summary>
    Vector<double>[] LogPrior { get; }

    int ItemCount { get; }

    int CategoryCount(int item);

    ReadOnlySpan<Vector<double>> LogProbability(int item, int category);

    /// <summary>Returns one row for each category. No probability is 0.</summary>
    ReadOnlySpan<Vector<double>> Probabilities(int item);

    /// <summary>As <see cref="Probabilities"/>, for a caller that reads every item once and wants none kept.</summary>
    ReadOnlySpan<Vector<double>> ProbabilitiesOnce(int item);
}
