namespace CatEngine.Sessions;

/// <summary>A request was refused because of what is stored, or because the store cannot serve it now.</summary>
internal sealed class RefusedException(Refusal refusal, string field, string message, Exception? cause = null)
    : Exception(new Problem(field, message).ToString(), cause)
{
    public Refusal Refusal { get; } = refusal;

    public Problem Problem { get; } = new(field, message);
}
