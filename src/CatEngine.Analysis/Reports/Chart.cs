namespace CatEngine.Analysis.Reports;

/// <summary>A chart's data and labels, independent of how it is drawn.</summary>
internal sealed record Chart(string Title, string XTitle, string YTitle)
{
    public enum Style
    {
        Line,
        LineWithDots,
        Dots,
        Bars,

        /// <summary>Large marks, each with the series' name beside it.</summary>
        Named,
    }

    public IReadOnlyList<Series> Data { get; init; } = [];

    /// <summary>Dashed lines across, such as thresholds.</summary>
    public IReadOnlyList<(double Y, string Label)> Levels { get; init; } = [];

    /// <summary>Names in the place of the numbers 0, 1, 2 ... on the vertical axis.</summary>
    public IReadOnlyList<string>? RowNames { get; init; }

    /// <summary>Whether a second set of bars is drawn downward, so that the axis shows no sign.</summary>
    public bool IsMirrored { get; init; }

    /// <summary>Whether the horizontal axis counts things.</summary>
    public bool HasWholeX { get; init; }

    public (double Low, double High)? YRange { get; init; }

    public static Series Curve(string name, double from, double to, Func<double, double> height) =>
        new(
            name,
            Style.Line,
            [.. Enumerable.Range(0, 101).Select(step => from + (to - from) * step / 100).Select(x => (x, height(x)))]
        );

    /// <summary>
    /// Bars whose heights are shares of the values, or, if a peak is given, scaled so that the tallest reaches it.
    /// </summary>
    public static Series Histogram(string name, IEnumerable<double> values, double width, double? peak = null)
    {
        var bins = values
            .Where(double.IsFinite)
            .CountBy(value => Math.Round(value / width))
            .OrderBy(bin => bin.Key)
            .ToList();
        var scale = peak / bins.Select(bin => bin.Value).DefaultIfEmpty(1).Max() ?? 1.0 / bins.Sum(bin => bin.Value);
        return new(name, Style.Bars, [.. bins.Select(bin => (bin.Key * width, bin.Value * scale))])
        {
            BarWidth = width,
        };
    }

    public sealed record Series(string Name, Style Style, IReadOnlyList<(double X, double Y)> Points)
    {
        public double BarWidth { get; init; } = 1;
    }
}
