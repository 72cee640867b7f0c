using CatEngine.Adaptive.Rules;

namespace CatEngine.Adaptive.Stopping;

/// <summary>Stops once no item left is expected to cut the posterior variance by enough.</summary>
internal sealed class VarianceReductionRule(double minimum) : StopRule
{
    public override StopReason Reason => StopReason.VarianceReduction;

    public static VarianceReductionRule? For(Design design, DesignCheck check) =>
        check.Threshold(design.MinVarianceReduction, "minVarianceReduction") is > 0 and var minimum
            ? new(minimum)
            : null;

    public override bool Holds(in TestStatus status) => status.Candidates.BestVarianceReduction() < minimum;
}
