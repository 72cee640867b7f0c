namespace CatEngine.Irt;

/// <summary>
/// How the chance of each answer category depends on theta. Categories count from 0 and rise with theta, and
/// slopes are on the logistic metric: an instrument's scaling constant D is already multiplied in.
/// </summary>
internal abstract class ItemModel
{
    /// <summary>A flatter item measures nothing, and puts the WLE absurdly far out.</summary>
    public const double MinSlope = 0.001;

    public const double MaxSlope = 50;

    /// <summary>The bound on |slope × threshold|, which keeps its exponential far inside a double's range.</summary>
    public const double MaxIntercept = 300;

    public const int MaxCategories = 128;

    protected ItemModel(double slope, ReadOnlySpan<double> thresholds)
    {
        Slope = slope;
        Thresholds = [.. thresholds];
        if (SlopeProblem(slope) is { } slopeProblem)
        {
            throw new ArgumentOutOfRangeException(nameof(slope), slopeProblem);
        }

        if (ThresholdsProblem(slope, Thresholds) is { } thresholdsProblem)
        {
            throw new ArgumentOutOfRangeException(nameof(thresholds), thresholdsProblem);
        }
    }

    public double Slope { get; }

    /// <summary>One fewer than the categories: thresholds, steps or the single difficulty, by model.</summary>
    public IReadOnlyList<double> Thresholds { get; }

    public int CategoryCount => Thresholds.Count + 1;

    /// <summary>The slope of the steepest logistic curve in the model, which the grid has to resolve.</summary>
    public virtual double Steepness => Slope;

    public abstract ItemParameters Parameters { get; }

    /// <summary>Fills one natural logarithm for each category. Finite for every finite theta.</summary>
    public abstract void LogProbabilities(double theta, Span<double> byCategory);

    /// <summary>Fills each category's probability, with the slope and curvature of its logarithm.</summary>
    public abstract void Curves(double theta, Span<CategoryCurve> byCategory);

    /// <summary>The category that a respondent at theta gives, for a uniform draw between 0 and 1.</summary>
    public virtual int Draw(double theta, double uniform)
    {
        Span<double> logs = stackalloc double[CategoryCount];
        LogProbabilities(theta, logs);
        var category = 0;
        while (category < logs.Length - 1 && (uniform -= Math.Exp(logs[category])) > 0)
        {
            category++;
        }

        return category;
    }

    public static string? SlopeProblem(double slope) =>
        slope switch
        {
            >= MinSlope and <= MaxSlope => null,
            < 0 => "the slope is negative. For an item that runs against the others, reverse its codes and refit it.",
            _ => $"the slope, times D, must be above 0: from {MinSlope} to {MaxSlope}.",
        };

    public static string? ThresholdsProblem(double slope, IReadOnlyList<double> thresholds)
    {
        if (thresholds.Count is 0 or >= MaxCategories)
        {
            return $"give between 1 and {MaxCategories - 1} values, one fewer than the item has answers.";
        }

        var areInRange = true;
        for (var k = 0; k < thresholds.Count; k++)
        {
            areInRange &= Math.Abs(slope * thresholds[k]) <= MaxIntercept;
        }

        return areInRange
            ? null
            : $"slope × threshold must lie within ±{MaxIntercept}. Are the parameters on the theta metric?";
    }

    protected static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    /// <summary>log(1 / (1 + exp(-x))), without overflow or cancellation in either tail.</summary>
    protected static double LogLogistic(double x) => Math.Min(x, 0) - Math.Log(1 + Math.Exp(-Math.Abs(x)));
}
