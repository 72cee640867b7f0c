using CatEngine.Sessions;

namespace CatEngine.Server.Access;

/// <summary>Who is calling, once that has been checked.</summary>
/// <param name="KeyId">The key, or the one that issued the token. Null on an open server.</param>
/// <param name="Token">Null unless the caller sent a session token.</param>
internal sealed record Credential(Caller Caller, Permit Permit, string? KeyId, SessionToken? Token = null)
{
    public static Credential Open { get; } = new(Caller.Local, Permit.AdminKey, null);
}
