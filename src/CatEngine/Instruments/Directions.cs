namespace CatEngine.Instruments;

internal static class Directions
{
    /// <summary>To follow a score's name in a sentence. Empty where the direction is not known.</summary>
    public static string Clause(this Direction direction) =>
        direction switch
        {
            Direction.HigherIsBetter => ", higher is better",
            Direction.HigherIsWorse => ", higher is worse",
            _ => "",
        };
}
