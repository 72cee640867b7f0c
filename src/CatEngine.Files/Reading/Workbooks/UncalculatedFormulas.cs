using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace CatEngine.Files.Reading.Workbooks;

/// <summary>
/// Finds the formulas of an xlsx sheet that have no result, as R's and Python's libraries write them. ExcelDataReader
/// gives these as blanks or zeros, which would be scored as a gap or as the lowest answer.
/// </summary>
internal static class UncalculatedFormulas
{
    private static readonly XmlReaderSettings Settings = new() { CloseInput = true, IgnoreWhitespace = true };

    /// <summary>Rows and columns count from 1.</summary>
    public static HashSet<(int Row, int Column)> In(ZipArchive workbook, string sheetName)
    {
        var book = Elements(workbook, "xl/workbook.xml");
        var sheet = book.Find(part => part.Name.LocalName == "sheet" && Attribute(part, "name") == sheetName);
        var link = Elements(workbook, "xl/_rels/workbook.xml.rels")
            .Find(part => sheet is not null && Attribute(part, "Id") == Attribute(sheet, "id"));
        var target = link is null ? "" : Attribute(link, "Target") ?? "";
        if (Entry(workbook, target.StartsWith('/') ? target[1..] : $"xl/{target}") is not { } entry)
        {
            return [];
        }

        // Such a workbook asks Excel to calculate it on opening, and until then holds 0 for every result.
        var zeroIsPlaceholder = book.Exists(part => Attribute(part, "fullCalcOnLoad") is "1" or "true");
        using var xml = XmlReader.Create(entry.Open(), Settings);
        return Find(xml, zeroIsPlaceholder);
    }

    private static HashSet<(int, int)> Find(XmlReader xml, bool zeroIsPlaceholder)
    {
        var found = new HashSet<(int, int)>();
        var (row, column, isText, isFormula) = (0, 0, false, false);
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "row":
                    (row, column) = (int.TryParse(xml.GetAttribute("r"), out var number) ? number : row + 1, 0);
                    break;
                case "c":
                    column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                    (isText, isFormula) = (xml.GetAttribute("t") == "str", false);
                    break;
                case "f":
                    isFormula = found.Add((row, column));
                    break;
                case "v" or "is" when isFormula:
                    var isInline = xml.LocalName == "is";
                    var result = !xml.IsEmptyElement && xml.Read() ? xml.Value : "";

                    // Empty text is a real result, as of IF(A1="", "", A1).
                    if (isInline || isText || (result.Length > 0 && !(zeroIsPlaceholder && result == "0")))
                    {
                        found.Remove((row, column));
                    }

                    break;
                case null when xml is { NodeType: XmlNodeType.EndElement, LocalName: "sheetData" }:
                    return found;
            }
        }

        return found;
    }

    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetter).Aggregate(0, (column, letter) => column * 26 + (letter & 31));

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static ZipArchiveEntry? Entry(ZipArchive workbook, string path) =>
        workbook.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );

    private static List<XElement> Elements(ZipArchive workbook, string path)
    {
        using var xml = Entry(workbook, path) is { } entry ? XmlReader.Create(entry.Open(), Settings) : null;
        return xml is null ? [] : [.. XDocument.Load(xml).Descendants()];
    }
}
