namespace CatEngine.Server.Access;

/// <summary>Breaks a call off unless this is disposed in time.</summary>
internal sealed class Deadline : IDisposable
{
    private readonly CancellationTokenSource timer;
    private readonly CancellationTokenRegistration abort;

    public Deadline(HttpContext call, TimeSpan time)
    {
        timer = new CancellationTokenSource(time);
        abort = timer.Token.Register(call.Abort);
    }

    public void Dispose()
    {
        // Waits for an abort under way, since the context is used again for another call.
        abort.Dispose();
        timer.Dispose();
    }
}
