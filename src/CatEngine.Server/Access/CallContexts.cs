using CatEngine.Sessions;
using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;

namespace CatEngine.Server.Access;

/// <summary>What a handler may know about its caller.</summary>
internal static class CallContexts
{
    public static Credential Credential(this HttpContext context) => context.Features.GetRequiredFeature<Credential>();

    public static Credential Credential(this ServerCallContext context) => context.GetHttpContext().Credential();

    public static Caller Caller(this ServerCallContext context) => context.Credential().Caller;

    /// <exception cref="AccessRefusedException">The caller holds another session's token.</exception>
    public static Caller CallerFor(this ServerCallContext context, string sessionId)
    {
        var credential = context.Credential();
        if (credential.Token is { } token && !token.SessionId.Equals(sessionId, StringComparison.OrdinalIgnoreCase))
        {
            throw new AccessRefusedException(
                AccessRefusal.NotPermitted,
                "sessionId",
                "the token is for another session."
            );
        }

        return credential.Caller;
    }
}
