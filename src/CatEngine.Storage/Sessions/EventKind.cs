namespace CatEngine.Storage.Sessions;

internal enum EventKind
{
    Started,
    Answered,
    Skipped,
    Undone,
    Finished,
}
