namespace CatEngine.Adaptive.Stopping;

/// <summary>Stops once every item has been asked or ruled out.</summary>
internal sealed class NoItemsLeftRule : StopRule
{
    public override StopReason Reason => StopReason.NoItemsLeft;

    public override bool WaitsForMinimums => false;

    public override bool Holds(in TestStatus status) => !status.Candidates.Any;
}
