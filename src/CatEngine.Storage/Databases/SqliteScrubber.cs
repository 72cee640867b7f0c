using Microsoft.Data.Sqlite;

namespace CatEngine.Storage.Databases;

/// <summary>
/// Empties the write-ahead log, which still holds the old pages of deleted rows. That cannot be done while a reader,
/// such as a backup, needs those pages, so it is tried again until it succeeds.
/// </summary>
internal sealed class SqliteScrubber : IDisposable
{
    // Writers are held up while a checkpoint waits for readers, so it waits only for short ones.
    private const int WaitMilliseconds = 20;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private readonly string path;
    private readonly Timer retry;
    private readonly Lock gate = new();
    private bool isClosed;

    public SqliteScrubber(string path)
    {
        this.path = path;
        retry = new Timer(_ => Scrub());
    }

    public void Scrub()
    {
        lock (gate)
        {
            if (!isClosed && !TryCheckpoint())
            {
                retry.Change(RetryAfter, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isClosed = true;
            retry.Dispose();
        }
    }

    private bool TryCheckpoint()
    {
        try
        {
            using var link = new SqliteLink(path);
            link.Run($"PRAGMA busy_timeout = {WaitMilliseconds}");
            var wasBlocked = true;
            link.Read(new("PRAGMA wal_checkpoint(TRUNCATE)"), row => wasBlocked = row.GetBoolean(0));
            return !wasBlocked;
        }
        catch (SqliteException)
        {
            // An outage, such as a full disk. The writes that fail for the same cause report it.
            return false;
        }
    }
}
