using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;

namespace CatEngine.Server.Messages;

/// <summary>
/// Lets a JSON request spell an enum's value as files do, such as <c>fixedOrder</c> for SELECTION_FIXED_ORDER.
/// </summary>
internal static class EnumSpellings
{
    /// <summary>Returns protobuf's name for the value, or the text as it is if it names no value.</summary>
    public static string ProtobufName(this EnumDescriptor type, string text)
    {
        var prefix = $"{JsonNamingPolicy.SnakeCaseUpper.ConvertName(type.Name)}_";
        var name = prefix + JsonNamingPolicy.SnakeCaseUpper.ConvertName(text);
        return text is [>= 'a' and <= 'z', ..] && type.FindValueByName(name) is not null ? name : text;
    }

    /// <summary>
    /// Returns the JSON with every enum value in protobuf's spelling. Faults are left for the parser.
    /// </summary>
    public static string Normalise(string json, MessageDescriptor type)
    {
        var root = JsonNode.Parse(json);
        Normalise(root, type);
        return root?.ToJsonString() ?? json;
    }

    private static void Normalise(JsonNode? message, MessageDescriptor type)
    {
        foreach (var (name, value) in (message as JsonObject)?.ToList() ?? [])
        {
            var field = type.FieldNamed(name);
            foreach (var entry in value is JsonArray list ? [.. list] : (JsonNode?[])[value])
            {
                if (field is { FieldType: FieldType.Message, IsMap: false })
                {
                    Normalise(entry, field.MessageType);
                }
                else if (field?.FieldType == FieldType.Enum && entry?.GetValueKind() == JsonValueKind.String)
                {
                    entry.ReplaceWith(field.EnumType.ProtobufName((string)entry!));
                }
            }
        }
    }
}
