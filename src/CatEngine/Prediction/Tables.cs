namespace CatEngine.Prediction;

/// <summary>Tables with one entry for each raw sum.</summary>
internal static class Tables
{
    /// <summary>Reads a table at a place that may lie between two entries.</summary>
    public static double At(this IReadOnlyList<double> table, double place)
    {
        var below = (int)place;
        return below == place ? table[below] : double.Lerp(table[below], table[below + 1], place - below);
    }
}
