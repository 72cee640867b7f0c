namespace CatEngine.Irt;

/// <summary>
/// An item's parameters in the form a (theta - b), on the logistic metric: any scaling constant D is already multiplied
/// into the slope. They are checked when they become part of an instrument.
/// </summary>
public sealed class ItemParameters
{
    private ItemParameters(
        ModelFamily family,
        double slope,
        IEnumerable<double> thresholds,
        double lower = 0,
        double upper = 1
    )
    {
        Family = family;
        Slope = slope;
        Thresholds = [.. thresholds];
        LowerAsymptote = lower;
        UpperAsymptote = upper;
    }

    /// <summary>The formula that the parameters belong to.</summary>
    public ModelFamily Family { get; }

    /// <summary>The discrimination, a.</summary>
    public double Slope { get; }

    /// <summary>The b values, one fewer than the categories: thresholds, steps or the one difficulty.</summary>
    public IReadOnlyList<double> Thresholds { get; }

    /// <summary>The guessing parameter of a dichotomous item. 0 for any other.</summary>
    public double LowerAsymptote { get; }

    /// <summary>The highest chance of the upper answer to a dichotomous item. 1 for any other.</summary>
    public double UpperAsymptote { get; }

    /// <summary>A graded item, whose thresholds must ascend.</summary>
    public static ItemParameters Graded(double slope, IEnumerable<double> thresholds) =>
        new(ModelFamily.Graded, slope, thresholds ?? throw new ArgumentNullException(nameof(thresholds)));

    /// <summary>
    /// A partial credit item. Each step is the theta at which two neighbouring answers are equally likely.
    /// </summary>
    public static ItemParameters PartialCredit(double slope, IEnumerable<double> steps) =>
        new(ModelFamily.PartialCredit, slope, steps ?? throw new ArgumentNullException(nameof(steps)));

    /// <summary>An item with two answers.</summary>
    public static ItemParameters Dichotomous(
        double slope,
        double difficulty,
        double lowerAsymptote = 0,
        double upperAsymptote = 1
    ) => new(ModelFamily.Dichotomous, slope, [difficulty], lowerAsymptote, upperAsymptote);
}
