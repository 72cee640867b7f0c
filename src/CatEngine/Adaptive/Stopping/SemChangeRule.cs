using CatEngine.Adaptive.Rules;

namespace CatEngine.Adaptive.Stopping;

/// <summary>Stops once an answer changes the SEM too little.</summary>
internal sealed class SemChangeRule(double minimum) : StopRule
{
    public override StopReason Reason => StopReason.SemChange;

    public override bool NeedsEarlierSem => true;

    public static SemChangeRule? For(Design design, DesignCheck check) =>
        check.Threshold(design.MinSemChange, "minSemChange") is > 0 and var minimum ? new(minimum) : null;

    public override bool Holds(in TestStatus status) => Math.Abs(status.SemBeforeLastAnswer - status.Sem) < minimum;
}
