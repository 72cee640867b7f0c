namespace CatEngine.Sessions;

/// <summary>
/// Sessions in progress as this process last saw them, which may be out of date. Each id maps to one slot, and a new
/// session replaces the one in its slot, so the size is fixed and nothing needs a lock or a sweep.
/// </summary>
internal sealed class SessionCache
{
    private const int MaxEvents = 128;

    private readonly Session?[] slots = new Session[1 << 14];

    public Session? Find(string tenant, string id) =>
        Slot(id) is { } session && session.Id == id && session.Header.Tenant == tenant ? session : null;

    public void Keep(Session session)
    {
        if (session.IsFinished || session.Revision > MaxEvents)
        {
            Forget(session.Id);
        }
        else
        {
            Slot(session.Id) = session;
        }
    }

    public void Forget(string id)
    {
        if (Slot(id)?.Id == id)
        {
            Slot(id) = null;
        }
    }

    private ref Session? Slot(string id) => ref slots[id.GetHashCode(StringComparison.Ordinal) & (slots.Length - 1)];
}
