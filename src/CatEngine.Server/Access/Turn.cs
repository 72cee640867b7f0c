using System.Threading.RateLimiting;

namespace CatEngine.Server.Access;

/// <summary>A call's turn at slow work. The call is broken off if it holds the turn for too long.</summary>
internal sealed class Turn(RateLimitLease lease, HttpContext call, TimeSpan longest) : IDisposable
{
    private readonly Deadline deadline = new(call, longest);

    public void Dispose()
    {
        deadline.Dispose();
        lease.Dispose();
    }
}
