using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace CatEngine.Analysis.Reports;

/// <summary>Draws a chart as SVG. Its title and legend are the page's to write, where they can wrap.</summary>
internal static class ChartSvg
{
    // Okabe and Ito's colours, which the colour-blind can tell apart.
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#333333",
    ];
    private static readonly OxyColor Rule = OxyColor.Parse("#E4E7EB");
    private static readonly OxyColor Ink = OxyColor.Parse("#3D4751");

    public static string ColourOf(int series) => Palette[series % Palette.Length];

    /// <param name="id">Unique in the page.</param>
    public static string Draw(Chart chart, bool isSmall, string id)
    {
        var model = new PlotModel
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = isSmall ? 11 : 13,
            TextColor = Ink,
            PlotAreaBorderColor = OxyColor.Parse("#AAB2BA"),
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
        };
        var vertical = Axis(AxisPosition.Left, chart.YTitle);
        (vertical.Minimum, vertical.Maximum) = chart.YRange ?? (double.NaN, double.NaN);
        if (chart.RowNames is { } names)
        {
            (vertical.Minimum, vertical.Maximum, vertical.MajorStep, vertical.StartPosition, vertical.EndPosition) = (
                -0.6,
                names.Count - 0.4,
                1,
                1,
                0
            );
            vertical.LabelFormatter = row => Plain(names.ElementAtOrDefault((int)Math.Round(row)) ?? "");
        }

        model.Axes.Add(Axis(AxisPosition.Bottom, chart.XTitle));
        model.Axes.Add(vertical);
        foreach (var (index, series) in chart.Data.Index().OrderBy(one => one.Item.Style != Chart.Style.Bars))
        {
            model.Series.Add(Plotted(series, OxyColor.Parse(ColourOf(index))));
        }

        foreach (var (y, label) in chart.Levels)
        {
            model.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Horizontal,
                    Y = y,
                    Text = Plain(label),
                    Color = Ink,
                }
            );
        }

        var height = chart.RowNames is null
            ? isSmall
                ? 200
                : 380
            : 70 + 20 * chart.RowNames.Count;
        var width = isSmall ? 290 : 760;
        var svg = SvgExporter.ExportToString(model, width, height, isDocument: false);
        return $"<svg viewBox=\"0 0 {width} {height}\" aria-hidden=\"true\">"
            + svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
                .Replace("id=\"clipPath", $"id=\"{id}-", StringComparison.Ordinal)
                .Replace("url(#clipPath", $"url(#{id}-", StringComparison.Ordinal);
    }

    private static LinearAxis Axis(AxisPosition position, string title) =>
        new()
        {
            Position = position,
            Title = Plain(title),
            AxisTitleDistance = 10,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Rule,
            TickStyle = TickStyle.None,
            IntervalLength = 45,
            MinimumPadding = 0.02,
            MaximumPadding = 0.03,
        };

    private static Series Plotted(Chart.Series series, OxyColor colour)
    {
        var points = series.Points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)).ToList();
        if (series.Style == Chart.Style.Bars)
        {
            var bars = new RectangleBarSeries { FillColor = OxyColor.FromAColor(110, colour), StrokeThickness = 0 };
            points.ForEach(bar =>
                bars.Items.Add(new(bar.X - series.BarWidth * 0.45, 0, bar.X + series.BarWidth * 0.45, bar.Y))
            );
            return bars;
        }

        var isCloud = points.Count > 200;
        return new LineSeries
        {
            ItemsSource = points.ConvertAll(point => new DataPoint(point.X, point.Y)),
            Color = colour,
            LineStyle = series.Style == Chart.Style.Dots ? LineStyle.None : LineStyle.Solid,
            MarkerType = series.Style == Chart.Style.Line ? MarkerType.None : MarkerType.Circle,
            MarkerSize = isCloud ? 2 : 3.5,
            MarkerFill = isCloud ? OxyColor.FromAColor(60, colour) : colour,
        };
    }

    /// <summary>XML cannot hold control characters, and OxyPlot reads braces as markup.</summary>
    private static string Plain(string text) =>
        string.Concat(
            text.Take(40)
                .Select(letter => char.IsControl(letter) || letter >= '\uD800' || letter is '{' or '}' ? ' ' : letter)
        );
}
