namespace CatEngine.Files.Reading.Text;

/// <summary>The rows of a text file, however its cells are separated.</summary>
internal abstract class TextRows(TextFile text, char delimiter) : RowSource
{
    public override string Format => $"{text.EncodingName}, {Delimiters.Name(delimiter)}-separated";

    public override double? Progress => text.Progress;

    public override string? Warning => text.Warning;

    public override bool QuotesFirstCells =>
        Array.TrueForAll(text.Head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries), line => line[0] == '"');

    /// <param name="delimiterName">Null where it is to be found from the text.</param>
    public static TextRows Open(TextFile text, string? delimiterName)
    {
        OtherFormats.RefuseText(text.Head);
        var delimiter = Delimiters.Detect(text.Head, delimiterName);
        return delimiter == ' ' ? new SpacedRows(text) : new DelimitedRows(text, delimiter);
    }

    protected static TableException TooLong(int row) =>
        new(
            $"row {row} is longer than {TableOptions.MaxRowLength} characters, which is the limit. "
                + "Is a quotation mark left open?"
        );

    protected static TableException BadQuotes(int row) =>
        new(
            $"row {row} has a quoted cell that is not closed, or has text after its closing mark. "
                + "Close the cell just before its separator, and double any quotation mark inside it."
        );
}
