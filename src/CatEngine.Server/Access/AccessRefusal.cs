namespace CatEngine.Server.Access;

/// <summary>
/// Why a call was turned away before it reached a service. The names reach clients as the error's reason.
/// </summary>
internal enum AccessRefusal
{
    Unauthenticated,
    TokenExpired,
    NotPermitted,
    RouteNotFound,
    RateLimited,
    Overloaded,
}
