using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace CatEngine.Instruments.Json;

/// <summary>An instrument file's text, and the version that names it.</summary>
internal sealed class InstrumentDocument(string text)
{
    private string? version;

    public string Text { get; } = text;

    /// <summary>
    /// The first 96 bits of SHA-256 over the document's values. Stored sessions refer to it, so the bytes that are
    /// hashed do not depend on a serialiser that might change.
    /// </summary>
    public string Version => version ??= Hash();

    private string Hash()
    {
        using var document = JsonDocument.Parse(Text);
        var bytes = new ArrayBufferWriter<byte>();
        Append(document.RootElement, bytes);
        return Convert.ToHexStringLower(SHA256.HashData(bytes.WrittenSpan), 0, 12);
    }

    private static void Append(JsonElement element, ArrayBufferWriter<byte> bytes)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                bytes.Write("{"u8);
                foreach (var member in element.EnumerateObject().OrderBy(member => member.Name, StringComparer.Ordinal))
                {
                    AppendText(member.Name, bytes);
                    Append(member.Value, bytes);
                }

                bytes.Write("}"u8);
                break;
            case JsonValueKind.Array:
                bytes.Write("["u8);
                foreach (var entry in element.EnumerateArray())
                {
                    Append(entry, bytes);
                }

                bytes.Write("]"u8);
                break;
            case JsonValueKind.String:
                AppendText(element.GetString()!, bytes);
                break;
            case JsonValueKind.Number:
                Encoding.ASCII.GetBytes($"#{BitConverter.DoubleToUInt64Bits(element.GetDouble()):x16}", bytes);
                break;
            default:
                Encoding.ASCII.GetBytes(element.GetRawText(), bytes);
                break;
        }
    }

    private static void AppendText(string text, ArrayBufferWriter<byte> bytes) =>
        Encoding.UTF8.GetBytes($"\"{Encoding.UTF8.GetByteCount(text)}:{text}", bytes);
}
