using System.Data.Common;
using System.Diagnostics;
using CatEngine.Sessions;

namespace CatEngine.Storage.Databases;

/// <summary>
/// A migrated database. Where it cannot be reached or written, calls throw a <see cref="RefusedException"/> and later
/// ones try afresh.
/// </summary>
internal abstract class Database : IDisposable
{
    private readonly Lazy<GroupCommitter> committer;
    private long lastFailure;
    private bool wasFailing;

    protected Database() => committer = new(() => new GroupCommitter(CommitAndWatch));

    /// <summary>Raised with the cause when writes start to fail, and with null when they work again.</summary>
    public event Action<Exception?>? AvailabilityChanged;

    /// <summary>The database's location, without any password.</summary>
    public abstract string Name { get; }

    /// <summary>The schema version that opening migrated it from. Null if it was new or current.</summary>
    public int? UpgradedFrom { get; protected set; }

    /// <summary>How long ago a write last failed, if one ever has.</summary>
    public TimeSpan? SinceLastFailure =>
        Volatile.Read(ref lastFailure) is > 0 and var when ? Stopwatch.GetElapsedTime(when) : null;

    /// <param name="create">
    /// False for commands that only read, where a new database could only be a misspelt name.
    /// </param>
    /// <exception cref="DatabaseOpenException">
    /// The database cannot be opened, or is not one that this release can use.
    /// </exception>
    public static Database Open(string location, bool create = true) =>
        PostgresAddress.Matches(location)
            ? new PostgresDatabase(location, create)
            : new SqliteDatabase(location, create);

    /// <summary>
    /// Writes a consistent copy to a new file, while others go on writing. Nothing is migrated, so the copy still suits
    /// the release that wrote the database.
    /// </summary>
    /// <exception cref="DatabaseOpenException">It is not a SQLite database of CatEngine's.</exception>
    public static void Backup(string location, string path)
    {
        if (PostgresAddress.Matches(location))
        {
            throw new DatabaseOpenException(
                "backup copies SQLite files. For PostgreSQL use pg_dump, which is consistent while servers run."
            );
        }

        using var database = new SqliteDatabase(location, create: false, migrate: false);
        database.CopyTo(path);
    }

    /// <summary>
    /// Completes once the change is on disk. Returns false if its guard changed no row, as when that row was erased.
    /// </summary>
    public Task<bool> WriteAsync(Write write) => committer.Value.Enqueue(write);

    public abstract ValueTask ReadAsync(Statement query, Action<DbDataReader> eachRow);

    public async ValueTask<List<T>> ListAsync<T>(Statement query, Func<DbDataReader, T> read)
    {
        var rows = new List<T>();
        await ReadAsync(query, row => rows.Add(read(row)));
        return rows;
    }

    /// <summary>Removes traces of deleted rows from the disk, as far as possible.</summary>
    public virtual void Scrub() { }

    public void Dispose()
    {
        if (committer.IsValueCreated)
        {
            committer.Value.Dispose();
        }

        Close();
    }

    /// <summary>Runs the writes in one transaction. Called from one thread.</summary>
    protected abstract bool[] Commit(IReadOnlyList<Write> writes);

    protected abstract void Close();

    protected static RefusedException Unavailable(Exception cause) =>
        new(
            Refusal.DatabaseUnavailable,
            "",
            "The database is unavailable. It is safe to send the request again.",
            cause
        );

    /// <summary>Called with each read and commit, since a newer release may migrate at any time.</summary>
    protected static void RequireOwnSchema(int version)
    {
        if (version != Schema.Version)
        {
            var message =
                $"The database now has schema version {version}, and this server knows version {Schema.Version}. "
                + "Upgrade this server, or send the request to another.";
            throw new RefusedException(Refusal.DatabaseUnavailable, "", message, new DatabaseOpenException(message));
        }
    }

    private bool[] CommitAndWatch(IReadOnlyList<Write> writes)
    {
        var began = Stopwatch.GetTimestamp();
        try
        {
            var tookEffect = Commit(writes);
            StorageMetrics.Committed(writes.Count, Stopwatch.GetElapsedTime(began));
            Report(null);
            return tookEffect;
        }
        catch (RefusedException error)
        {
            Volatile.Write(ref lastFailure, Stopwatch.GetTimestamp());
            Report(error.InnerException);
            throw;
        }
    }

    private void Report(Exception? failure)
    {
        var isFailing = failure is not null;
        if (isFailing != wasFailing)
        {
            wasFailing = isFailing;
            AvailabilityChanged?.Invoke(failure);
        }
    }
}
