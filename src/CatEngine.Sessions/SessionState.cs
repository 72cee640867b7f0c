namespace CatEngine.Sessions;

internal enum SessionState
{
    InProgress,
    Finished,
    Expired,
}
