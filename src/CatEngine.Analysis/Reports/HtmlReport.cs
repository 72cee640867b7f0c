using System.Net;

namespace CatEngine.Analysis.Reports;

/// <summary>A report as one page that loads nothing and runs nothing.</summary>
internal static class HtmlReport
{
    public static string ToHtml(this Report report, Provenance provenance)
    {
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escaped(report.Title)}</title>
            <style>{style.ReadToEnd()}</style>
            </head>
            <body>
            <main>
            <h1>{Escaped(report.Title)}</h1>
            {Warnings(provenance.Warnings)}
            {string.Join('\n', report.Blocks.Select(Html))}
            <h2>How this report was made</h2>
            <dl>{string.Concat(provenance.Facts.Select(Fact))}</dl>
            </main>
            </body>
            </html>

            """;
    }

    private static string Escaped(string text) => WebUtility.HtmlEncode(text);

    private static string Fact((string Name, string Value) fact) =>
        $"<dt>{fact.Name}</dt><dd>{Escaped(fact.Value)}</dd>";

    private static string Warnings(IReadOnlyList<string> warnings)
    {
        var items = warnings.Select(warning => $"<li>Warning: {Escaped(warning)}</li>");
        return warnings.Count == 0 ? "" : $"<ul class=\"warnings\">{string.Concat(items)}</ul>";
    }

    private static string Html(Report.Block block, int place) =>
        block switch
        {
            Report.Heading heading => $"<h2>{Escaped(heading.Text)}</h2>",
            Report.Paragraph paragraph => $"<p>{Escaped(paragraph.Text)}</p>",
            Report.Grid grid => Html(grid),
            Report.Figures figures when figures.Charts.ToList() is var charts =>
                $"<div class=\"{(charts.Count > 1 ? "small" : "wide")}\">"
                    + string.Concat(
                        charts.Select((chart, index) => Html(chart, charts.Count > 1, $"chart{place}-{index}"))
                    )
                    + "</div>",
            _ => "",
        };

    private static string Html(Report.Grid grid)
    {
        var isNumeric = grid
            .Header.Select(
                (_, column) =>
                    column > 0
                    && grid.Rows.All(row =>
                        row.ElementAtOrDefault(column)?.Replace(" to ", "", StringComparison.Ordinal).Any(char.IsLetter)
                        != true
                    )
            )
            .ToList();
        return $"<div class=\"table\" tabindex=\"0\"><table><thead>{Row(grid.Header, "th")}</thead><tbody>\n"
            + $"{string.Join('\n', grid.Rows.Select(row => Row(row, "td")))}</tbody></table></div>";

        string Row(string[] cells, string tag) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => Cell(cell, column, tag)))}</tr>";

        string Cell(string text, int column, string tag)
        {
            var kind = text switch
            {
                Verdict.Pass => "pass",
                Verdict.Fail => "fail",
                Verdict.Unjudged => "unjudged",
                _ => isNumeric.ElementAtOrDefault(column) ? "number" : null,
            };
            return $"<{tag}{(kind is null ? "" : $" class=\"{kind}\"")}>{Escaped(text)}</{tag}>";
        }
    }

    private static string Html(Chart chart, bool isSmall, string id)
    {
        var legend = chart
            .Data.Index()
            .Where(series => chart.Data.Count > 1 && series.Item.Name.Length > 0)
            .Select(series =>
                $"<li><i style=\"background:{ChartSvg.ColourOf(series.Index)}\"></i>{Escaped(series.Item.Name)}</li>"
            );
        return $"<figure><figcaption>{Escaped(chart.Title)}</figcaption>"
            + $"{ChartSvg.Draw(chart, isSmall, id)}<ul>{string.Concat(legend)}</ul></figure>";
    }
}
