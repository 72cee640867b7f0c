namespace CatEngine;

internal static class Problems
{
    /// <summary>Adds a problem unless the condition holds.</summary>
    public static void Require(this List<Problem> problems, bool holds, string field, string message)
    {
        if (!holds)
        {
            problems.Add(new(field, message));
        }
    }
}
