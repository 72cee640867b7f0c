namespace CatEngine.Tests.Fixtures;

internal static class Eventually
{
    /// <summary>
    /// Waits for something that happens by itself. The limit only keeps a failure from hanging the run.
    /// </summary>
    public static async Task True(Func<Task<bool>> condition)
    {
        for (var tries = 0; !await condition(); tries++)
        {
            Assert.True(tries < 600, "It did not happen.");
            await Task.Delay(100);
        }
    }
}
