using System.Collections.Frozen;
using System.Text.Json;

namespace CatEngine.Sessions;

/// <summary>
/// Enum members in snake case. Stored rows and exports hold these names, so members are never renamed.
/// </summary>
internal static class EnumNames
{
    public static string Name<T>(this T member)
        where T : struct, Enum => Names<T>.ByMember[member];

    public static T Member<T>(string name)
        where T : struct, Enum => Names<T>.ByName[name];

    private static class Names<T>
        where T : struct, Enum
    {
        public static readonly FrozenDictionary<T, string> ByMember = Enum.GetValues<T>()
            .ToFrozenDictionary(member => member, member => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{member}"));

        public static readonly FrozenDictionary<string, T> ByName = ByMember.ToFrozenDictionary(
            pair => pair.Value,
            pair => pair.Key
        );
    }
}
