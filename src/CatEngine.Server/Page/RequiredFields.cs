using System.Text.Json;
using System.Xml.Linq;

namespace CatEngine.Server.Page;

/// <summary>The fields whose comment in the protos starts with "Required.".</summary>
internal static class RequiredFields
{
    private const string Prefix = "P:CatEngine.V1.";

    private static readonly ILookup<string, string> ByMessage = XDocument
        .Load(OpenApiRoutes.Comments)
        .Descendants("member")
        .Where(member => member.Value.TrimStart().StartsWith("Required.", StringComparison.Ordinal))
        .Select(member => member.Attribute("name")!.Value[Prefix.Length..].Split('.'))
        .ToLookup(name => name[0], name => JsonNamingPolicy.CamelCase.ConvertName(name[^1]));

    /// <summary>Returns their names in JSON.</summary>
    public static IEnumerable<string> Of(string message) => ByMessage[message];
}
