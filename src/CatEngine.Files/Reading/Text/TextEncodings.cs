using System.Buffers;
using System.Text;

namespace CatEngine.Files.Reading.Text;

/// <summary>Finds how a text file is encoded.</summary>
internal static class TextEncodings
{
    public static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Lets this process find the legacy code pages by name or number. It may be called again.</summary>
    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>A byte-order mark decides, then the user's option, then the first bytes.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> head, bool isWhole, string? named = null) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => LenientUtf8(),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when named is not null => Named(named),
            _ when MostlyZero(head, from: 1) => Encoding.Unicode,
            _ when MostlyZero(head, from: 0) => Encoding.BigEndianUnicode,
            _ => IsMostlyUtf8(head, isWhole) ? LenientUtf8() : Windows1252,
        };

    public static string Name(this Encoding encoding) =>
        encoding.CodePage switch
        {
            1252 => "Windows-1252",
            65001 => "UTF-8",
            _ => encoding.WebName.ToUpperInvariant(),
        };

    /// <summary>A small file, such as an instrument's, as text.</summary>
    /// <exception cref="InvalidInputException">Its code page cannot be detected.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes, isWhole: true);
        var text = encoding.GetString(bytes).TrimStart('\uFEFF');
        return IsGuess(encoding) && WesternGuess.GarbledWord(text) is not null
            ? throw new InvalidInputException("", "its encoding cannot be told. Save it as UTF-8.")
            : text;
    }

    /// <summary>Whether any text has been read as Windows-1252 as a guess.</summary>
    public static bool IsGuess(Encoding detected) =>
        ReferenceEquals(detected, Windows1252) || detected.DecoderFallback is Windows1252Fallback { IsUsed: true };

    /// <summary>A stray byte must not turn every accented letter of a UTF-8 file into two.</summary>
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> head, bool isWhole)
    {
        var (valid, invalid) = (0, 0);
        while (!Ascii.IsValid(head) && head.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var start)
        {
            var status = Rune.DecodeFromUtf8(head[start..], out _, out var length);
            valid += status == OperationStatus.Done ? 1 : 0;
            invalid +=
                status == OperationStatus.InvalidData || (status == OperationStatus.NeedMoreData && isWhole) ? 1 : 0;
            head = head[(start + length)..];
        }

        return valid >= 3 * invalid;
    }

    private static bool MostlyZero(ReadOnlySpan<byte> head, int from)
    {
        var (zeros, others) = (0, 0);
        for (var i = from; i < head.Length; i += 2)
        {
            zeros += head[i] == 0 ? 1 : 0;
            others += (i ^ 1) < head.Length && head[i ^ 1] == 0 ? 1 : 0;
        }

        return zeros > head.Length / 4 && others <= zeros / 10;
    }

    private static Encoding Named(string name)
    {
        try
        {
            RegisterCodePages();
            return Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw TableException.Usage("encoding", $"--encoding: {Problem.Quote(name)} is unknown. Try windows-1250.");
        }
    }

    private static Encoding LenientUtf8() =>
        Encoding.GetEncoding(65001, EncoderFallback.ReplacementFallback, new Windows1252Fallback());

    /// <summary>
    /// For the Windows-1252 file whose first accented letter comes after the bytes that were looked at.
    /// </summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 3;

        public bool IsUsed { get; private set; }

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private sealed class Buffer(Windows1252Fallback owner) : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (text, next, owner.IsUsed) = (Windows1252.GetString(bytesUnknown), 0, true);
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
