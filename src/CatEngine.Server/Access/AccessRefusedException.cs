namespace CatEngine.Server.Access;

/// <summary>A call was refused for who made it, where it went, or how many others there are.</summary>
internal sealed class AccessRefusedException(AccessRefusal refusal, string field, string message)
    : Exception(new Problem(field, message).ToString())
{
    public AccessRefusal Refusal { get; } = refusal;

    public Problem Problem { get; } = new(field, message);
}
