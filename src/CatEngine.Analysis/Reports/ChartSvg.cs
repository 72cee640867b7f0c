using System.Net;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace CatEngine.Analysis.Reports;

/// <summary>Draws a chart as SVG. The page writes the title and legend, so that they can wrap.</summary>
internal static class ChartSvg
{
    private const int LongestText = 40;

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
    private static readonly OxyColor GridColour = OxyColor.Parse("#E4E7EB");
    private static readonly OxyColor TextColour = OxyColor.Parse("#3D4751");

    public static string ColourOf(int series) => Palette[series % Palette.Length];

    /// <param name="id">Unique in the page.</param>
    public static string Draw(Chart chart, bool isSmall, string id)
    {
        var model = new PlotModel
        {
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = isSmall ? 11 : 13,
            TextColor = TextColour,
            PlotAreaBorderColor = OxyColor.Parse("#AAB2BA"),
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
        };
        var vertical = Axis(AxisPosition.Left, "");
        if (chart.Data.Any(series => series.Style == Chart.Style.Named))
        {
            vertical.MinimumPadding = vertical.MaximumPadding = 0.1;
        }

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
            vertical.LabelFormatter = row => RowName(names.ElementAtOrDefault((int)Math.Round(row)) ?? "");
        }
        else if (chart.IsMirrored)
        {
            vertical.LabelFormatter = value => $"{Math.Abs(value):0.###}";
        }

        var horizontal = Axis(AxisPosition.Bottom, chart.XTitle);
        horizontal.MinimumMajorStep = chart.HasWholeX ? 1 : 0;
        model.Axes.Add(horizontal);
        model.Axes.Add(vertical);
        foreach (var (index, series) in chart.Data.Index().OrderBy(one => one.Item.Style != Chart.Style.Bars))
        {
            model.Series.Add(ToPlotSeries(series, OxyColor.Parse(ColourOf(index))));
        }

        foreach (var (place, series) in chart.Data.Where(series => series.Style == Chart.Style.Named).Index())
        {
            foreach (var (x, y) in series.Points.Where(point => double.IsFinite(point.X + point.Y)))
            {
                model.Annotations.Add(Label(series.Name, x, y, isAbove: place % 2 == 0));
            }
        }

        foreach (var (y, label) in chart.Levels)
        {
            model.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Horizontal,
                    Y = y,
                    Text = SafeText(label),
                    Color = TextColour,
                }
            );
        }

        var height = chart.RowNames is null
            ? isSmall
                ? 200
                : 380
            : 70 + 20 * chart.RowNames.Count;
        var width = isSmall ? 290 : 760;

        // The library measures text in a narrower font than browsers draw, so the margins are set here.
        var letter = 0.62 * model.DefaultFontSize;
        var labels = chart.RowNames?.Select(name => RowName(name).Length).DefaultIfEmpty().Max() ?? 5;
        var title = chart.YTitle.Length > 0 ? 1.6 * model.DefaultFontSize : 0;
        model.PlotMargins = new OxyThickness(labels * letter + title + 6, 6, 10, 3.3 * model.DefaultFontSize);
        var svg = SvgExporter.ExportToString(model, width, height, isDocument: false);
        return $"<svg viewBox=\"0 0 {width} {height}\" aria-hidden=\"true\">"
            + VerticalTitle(chart.YTitle, model)
            + svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
                .Replace("id=\"clipPath", $"id=\"{id}-", StringComparison.Ordinal)
                .Replace("url(#clipPath", $"url(#{id}-", StringComparison.Ordinal);
    }

    /// <summary>Draws the title at the chart's edge. OxyPlot would put it over the tick labels.</summary>
    private static string VerticalTitle(string text, PlotModel model) =>
        $"<text transform=\"translate({model.DefaultFontSize},{model.PlotArea.Center.Y:F0}) rotate(-90)\" "
        + $"text-anchor=\"middle\" font-family=\"{model.DefaultFont}\" font-size=\"{model.DefaultFontSize}\" "
        + $"fill=\"rgb({TextColour.R},{TextColour.G},{TextColour.B})\">{WebUtility.HtmlEncode(SafeText(text))}</text>";

    /// <summary>A long name loses its middle, since the items of one scale often differ only at an end.</summary>
    private static string RowName(string name) =>
        SafeText(name.Length <= LongestText ? name : $"{name[..15]}…{name[^(LongestText - 16)..]}");

    private static TextAnnotation Label(string text, double x, double y, bool isAbove) =>
        new()
        {
            Text = SafeText(text),
            TextPosition = new DataPoint(x, y),
            Offset = new ScreenVector(0, isAbove ? -9 : 9),
            TextVerticalAlignment = isAbove ? VerticalAlignment.Bottom : VerticalAlignment.Top,
            FontWeight = FontWeights.Bold,
            StrokeThickness = 0,
            Padding = default,
            ClipByXAxis = false,
            ClipByYAxis = false,
        };

    private static LinearAxis Axis(AxisPosition position, string title) =>
        new()
        {
            Position = position,
            Title = SafeText(title),
            AxisTitleDistance = 10,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = GridColour,
            TickStyle = TickStyle.None,
            IntervalLength = 45,
            MinimumPadding = 0.02,
            MaximumPadding = 0.03,
        };

    private static Series ToPlotSeries(Chart.Series series, OxyColor colour)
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
            LineStyle = series.Style is Chart.Style.Dots or Chart.Style.Named ? LineStyle.None : LineStyle.Solid,
            MarkerType = series.Style switch
            {
                Chart.Style.Line => MarkerType.None,
                Chart.Style.Named => MarkerType.Diamond,
                _ => MarkerType.Circle,
            },
            MarkerSize =
                series.Style == Chart.Style.Named ? 7
                : isCloud ? 2
                : 3.5,
            MarkerFill = isCloud ? OxyColor.FromAColor(60, colour) : colour,
        };
    }

    /// <summary>XML cannot hold control characters, and OxyPlot reads braces as markup.</summary>
    private static string SafeText(string text) =>
        string.Concat(
            text.Take(LongestText)
                .Select(letter => char.IsControl(letter) || letter >= '\uD800' || letter is '{' or '}' ? ' ' : letter)
        );
}
