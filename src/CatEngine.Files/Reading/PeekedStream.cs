namespace CatEngine.Files.Reading;

/// <summary>A stream whose first bytes can be looked at before it is read, even where it is a pipe.</summary>
internal sealed class PeekedStream : ForwardStream
{
    private const int HeadLength = 1 << 16;

    private readonly Stream rest;
    private readonly ReadOnlyMemory<byte> head;

    public PeekedStream(Stream stream)
    {
        rest = stream;
        var buffer = new byte[HeadLength];
        head = buffer.AsMemory(0, stream.ReadAtLeast(buffer, HeadLength, throwOnEndOfStream: false));
    }

    public ReadOnlySpan<byte> Head => head.Span;

    /// <summary>Whether the head is all there is.</summary>
    public bool IsWhole => head.Length < HeadLength;

    protected override int ReadNext(Span<byte> buffer)
    {
        if (Position >= head.Length)
        {
            return IsWhole ? 0 : rest.Read(buffer);
        }

        var count = Math.Min(buffer.Length, head.Length - (int)Position);
        Head.Slice((int)Position, count).CopyTo(buffer);
        return count;
    }
}
