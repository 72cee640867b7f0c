namespace CatEngine.Storage.Sessions;

internal enum SessionState
{
    InProgress,
    Finished,
    Expired,
}
