using System.IO.Compression;
using System.IO.Hashing;

namespace CatEngine.Files.Reading;

/// <summary>
/// A zip entry's content, verified against its checksum. .NET does not check it, and one bad bit changes answers.
/// </summary>
internal sealed class CheckedEntryStream(ZipArchiveEntry entry) : ForwardStream
{
    private readonly Stream content = entry.Open();
    private readonly Crc32 checksum = new();

    protected override int ReadNext(Span<byte> buffer)
    {
        int count;
        try
        {
            count = content.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw TableFile.Damaged();
        }

        checksum.Append(buffer[..count]);
        return count > 0 || checksum.GetCurrentHashAsUInt32() == entry.Crc32 ? count : throw TableFile.Damaged();
    }

    protected override void Dispose(bool disposing)
    {
        content.Dispose();
        base.Dispose(disposing);
    }
}
