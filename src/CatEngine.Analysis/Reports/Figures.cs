using System.Globalization;

namespace CatEngine.Analysis.Reports;

/// <summary>Numbers as reports print them. One that could not be worked out is a dash.</summary>
internal static class Figures
{
    public static string Fixed(this double value, int decimals = 3) =>
        double.IsFinite(value)
            ? (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";

    public static string Percent(this double share, int decimals = 1) =>
        double.IsFinite(share) ? $"{(share * 100).Fixed(decimals)}%" : "-";

    public static string PValue(this double p) => p < 0.0001 ? "<0.0001" : p.Fixed(4);

    public static string Count(this int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Listed(this IEnumerable<string> names) =>
        Problem.List(names) is { Length: > 0 } list ? list : "none";
}
