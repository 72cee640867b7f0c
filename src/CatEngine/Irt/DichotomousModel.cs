namespace CatEngine.Irt;

/// <summary>
/// Barton and Lord's (1981) four-parameter model, P(X = 1) = c + (d - c) / (1 + exp(-a (theta - b))), of which the
/// 3PL (d = 1), 2PL (c = 0) and 1PL (a = 1) are cases.
/// </summary>
internal sealed class DichotomousModel : ItemModel
{
    private DichotomousModel(double slope, double difficulty, double lower, double upper)
        : base(slope, [difficulty])
    {
        if (!AsymptotesAreValid(lower, upper))
        {
            throw new ArgumentOutOfRangeException(nameof(lower), "Asymptotes must satisfy 0 <= lower < upper <= 1.");
        }

        Lower = lower;
        Upper = upper;
    }

    public double Lower { get; }

    public double Upper { get; }

    public override ItemParameters Parameters => ItemParameters.Dichotomous(Slope, Thresholds[0], Lower, Upper);

    public static DichotomousModel FromDifficulty(
        double slope,
        double difficulty,
        double lower = 0,
        double upper = 1
    ) => new(slope, difficulty, lower, upper);

    public static bool AsymptotesAreValid(double lower, double upper) => lower >= 0 && lower < upper && upper <= 1;

    public override void LogProbabilities(double theta, Span<double> byCategory)
    {
        var x = Slope * (theta - Thresholds[0]);
        byCategory[0] = LogAbove(1 - Upper, -x);
        byCategory[1] = LogAbove(Lower, x);
    }

    public override void Curves(double theta, Span<CategoryCurve> byCategory)
    {
        var x = Slope * (theta - Thresholds[0]);
        var logDerivative = Math.Log(Slope * (Upper - Lower)) + LogLogistic(x) + LogLogistic(-x);
        var bend = Slope * (Logistic(-x) - Logistic(x));
        for (var k = 0; k < 2; k++)
        {
            var log = k == 0 ? LogAbove(1 - Upper, -x) : LogAbove(Lower, x);
            var slope = (k == 0 ? -1 : 1) * Math.Exp(logDerivative - log);
            byCategory[k] = new(Math.Exp(log), slope, slope * (bend - slope));
        }
    }

    private double LogAbove(double floor, double x)
    {
        var curve = Math.Log(Upper - Lower) + LogLogistic(x);
        return floor == 0 ? curve : Math.Log(floor + Math.Exp(curve));
    }
}
