namespace CatEngine.Files;

/// <summary>
/// Holds bytes that cannot be used until they are complete: in memory while few, then in a temporary file.
/// </summary>
internal sealed class Spool : Stream
{
    private const int MostInMemory = 2 << 20;

    private Stream inner = new MemoryStream();

    /// <summary>Whether every byte written so far is plain ASCII.</summary>
    public bool IsAscii { get; private set; } = true;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    public override int Read(byte[] buffer, int offset, int count) => inner.Read(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void SetLength(long value) => inner.SetLength(value);

    public override void Flush() => inner.Flush();

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (inner is MemoryStream memory && memory.Length + count > MostInMemory)
        {
            inner = UnlinkedTempFile();
            memory.WriteTo(inner);
        }

        IsAscii &= System.Text.Ascii.IsValid(buffer.AsSpan(offset, count));
        inner.Write(buffer, offset, count);
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// The file is unlinked at once where the system allows, so that not even kill -9 leaves answers behind.
    /// </summary>
    private static FileStream UnlinkedTempFile()
    {
        var path = NewTempFile();
        var cleanUp = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16, cleanUp);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    private static string NewTempFile()
    {
        try
        {
            return Path.GetTempFileName();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot make a temporary file in {Path.GetTempPath()}. "
                    + $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to a folder that you can write to.",
                error
            );
        }
    }
}
