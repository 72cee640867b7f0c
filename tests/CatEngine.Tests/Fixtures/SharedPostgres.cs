[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace CatEngine.Tests.Fixtures;

/// <summary>
/// One scratch PostgreSQL server for the whole run, started when a test first wants a database in it.
/// </summary>
public sealed class SharedPostgres : IDisposable
{
    private readonly Lazy<PostgresCluster> cluster = new(() => new PostgresCluster());

    public string NewDatabase()
    {
        Needs.Postgres();
        return cluster.Value.NewDatabase();
    }

    public void Dispose()
    {
        if (cluster.IsValueCreated)
        {
            cluster.Value.Dispose();
        }
    }
}
