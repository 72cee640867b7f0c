using System.Text;

namespace CatEngine.Files.Reading.Text;

/// <summary>A file's text. Where its encoding had to be guessed, the guess is checked as the text is read.</summary>
internal sealed class TextFile : TextReader
{
    private readonly PeekedStream stream;
    private readonly long? length;
    private readonly Encoding encoding;
    private readonly StreamReader reader;
    private readonly bool hasUtf8Letters;
    private bool hasStarted;

    /// <param name="encodingName">Null where it is to be found from the bytes.</param>
    public TextFile(PeekedStream stream, long? length, string? encodingName)
    {
        this.stream = stream;
        this.length = length;
        encoding = TextEncodings.Detect(stream.Head, stream.IsWhole, encodingName);
        reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);

        // The head may end inside a character, which is no fault.
        var lenient = (Encoding)encoding.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        Head = lenient.GetString(stream.Head).TrimStart('\uFEFF');
        hasUtf8Letters = encoding is UTF8Encoding && !Ascii.IsValid(Head);
    }

    /// <summary>The start of the text, to look at before it is read.</summary>
    public string Head { get; }

    /// <summary>Text that starts in plain ASCII counts as UTF-8 until a byte shows otherwise.</summary>
    public string EncodingName =>
        (!hasUtf8Letters && TextEncodings.IsGuess(encoding) ? TextEncodings.Windows1252 : encoding).Name();

    public double? Progress => (double)stream.Position / length;

    /// <summary>Says that the encoding was guessed, once that has mattered.</summary>
    public string? Warning { get; private set; }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count;
        try
        {
            while (!hasStarted && reader.Peek() == '\uFEFF')
            {
                reader.Read();
            }

            hasStarted = true;
            count = reader.Read(buffer);
        }
        catch (DecoderFallbackException)
        {
            throw new TableException(
                $"it is not all in {EncodingName}, which --encoding names. Name another, or save the file as UTF-8.",
                "encoding"
            );
        }

        if (!Ascii.IsValid(buffer[..count]) && TextEncodings.IsGuess(encoding))
        {
            Warning ??= hasUtf8Letters
                ? "some bytes of the file are not UTF-8, and were read as Windows-1252. "
                    + "Check the accented letters in the output."
                : WesternGuess.Warning(buffer[..count]);
            if (WesternGuess.GarbledWord(buffer[..count]) is { } word)
            {
                throw WesternGuess.Refusal(word);
            }
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        reader.Dispose();
        base.Dispose(disposing);
    }
}
