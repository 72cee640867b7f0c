namespace CatEngine.Storage;

/// <summary>Why a well-formed request was refused. The names reach clients as the error's reason.</summary>
internal enum Refusal
{
    Unauthenticated,
    TokenExpired,
    NotPermitted,
    RouteNotFound,
    InstrumentNotFound,
    MetricNotFound,
    SessionNotFound,
    RequestIdReused,
    AlreadyAnswered,
    StaleRevision,
    ItemNotPending,
    NotLastResponse,
    SessionFinished,
    SessionExpired,
    LimitReached,
    RateLimited,
    Overloaded,
    DatabaseUnavailable,
}
