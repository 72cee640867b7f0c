namespace CatEngine.Server.Messages;

/// <summary>Converts between C#'s nulls and protobuf's absent or empty fields.</summary>
internal static class OptionalFields
{
    public static string? NullIfEmpty(this string text) => text.Length == 0 ? null : text;

    /// <summary>Sets a field only where there is a value, so that it is otherwise absent rather than 0.</summary>
    public static void CopyTo<TValue, TMessage>(this TValue? value, TMessage message, Action<TMessage, TValue> set)
        where TValue : struct
    {
        if (value is { } present)
        {
            set(message, present);
        }
    }
}
