namespace CatEngine.Files;

/// <summary>A file cannot be read as a whole, so nothing is given from it.</summary>
/// <param name="option">The option that would settle it, or is at fault, named as the API's field is.</param>
internal sealed class TableException(string message, string? option = null) : Exception(message)
{
    public string? Option => option;

    /// <summary>Whether the option is wrong whatever the file holds.</summary>
    public bool IsUsage { get; private init; }

    public static TableException Usage(string option, string message) => new(message, option) { IsUsage = true };
}
