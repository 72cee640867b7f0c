using System.Text.Json.Nodes;

namespace CatEngine.Files.Writing;

/// <summary>Writes a table as UTF-8, a cell at a time.</summary>
internal abstract class TableWriter : IDisposable
{
    public const int AllDecimals = 17;

    public static TableWriter Create(Stream stream, TableFormat format, IReadOnlyList<string> header) =>
        format == TableFormat.Csv
            ? new CsvWriter(stream, header)
            : new JsonRowWriter(stream, header, format == TableFormat.Jsonl);

    /// <summary>Text that may be anyone's, and stays text.</summary>
    public abstract void Text(ReadOnlySpan<char> text);

    /// <summary>Rounded, without trailing zeros. Null is a blank.</summary>
    public abstract void Number(double? number, int decimals = 4);

    public abstract void Flag(bool? flag);

    /// <summary>Nested in JSON, and as its text in CSV.</summary>
    public abstract void Json(JsonNode value);

    public abstract void EndRow();

    /// <summary>Ends the table, and leaves the stream open.</summary>
    public abstract void Dispose();
}
