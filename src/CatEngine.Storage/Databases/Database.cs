using System.Data.Common;

namespace CatEngine.Storage.Databases;

/// <summary>
/// A migrated database. Where it cannot be reached or written, calls throw a <see cref="RefusedException"/> and later
/// ones try afresh.
/// </summary>
internal abstract class Database : IDisposable
{
    private readonly Lazy<GroupCommitter> committer;

    protected Database() => committer = new(() => new GroupCommitter(Commit));

    /// <summary>Where it is, with no password.</summary>
    public abstract string Name { get; }

    /// <exception cref="DatabaseOpenException">It cannot be opened, or is not one that this release can use.</exception>
    public static Database Open(string location) => new SqliteDatabase(location);

    /// <summary>Completes once the change is on disk, with whether it took effect.</summary>
    public Task<bool> WriteAsync(Write write) => committer.Value.Enqueue(write);

    public abstract ValueTask ReadAsync(Statement query, Action<DbDataReader> eachRow);

    public async ValueTask<List<T>> ListAsync<T>(Statement query, Func<DbDataReader, T> read)
    {
        var rows = new List<T>();
        await ReadAsync(query, row => rows.Add(read(row)));
        return rows;
    }

    public void Dispose()
    {
        committer.Value.Dispose();
        Close();
    }

    /// <summary>Runs the writes in one transaction. Called from one thread.</summary>
    protected abstract bool[] Commit(IReadOnlyList<Write> writes);

    protected abstract void Close();

    protected static RefusedException Unavailable(Exception cause) => new(
        Refusal.DatabaseUnavailable, "", "The database is unavailable. It is safe to send the request again.", cause);
}
