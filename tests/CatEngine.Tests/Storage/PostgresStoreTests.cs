using CatEngine.Storage.Databases;

namespace CatEngine.Tests.Storage;

public sealed class PostgresStoreTests(SharedPostgres postgres) : StoreTests
{
    [Fact]
    public async Task Commits_are_synced_even_if_the_database_turns_synchronous_commit_off()
    {
        using var database = Database.Open($"{Location}?options=-c%20synchronous_commit%3Doff");
        await database.WriteAsync(
            new(new Statement("INSERT INTO settings VALUES ('sync', current_setting('synchronous_commit'))"))
        );
        Assert.Equal("on", PostgresCluster.Execute(Location, "SELECT value FROM settings WHERE name = 'sync'"));
    }

    [Theory]
    [InlineData("_absent", "does not exist")]
    [InlineData("?sslmod=require", "unknown parameter")]
    [InlineData("?sslmode=verify-full", "SSL")]
    public async Task A_database_that_cannot_be_opened_is_explained_without_its_password(string suffix, string saying)
    {
        var run = await CommandRun.Of(
            "keys",
            "list",
            "--database",
            Location.Replace("test@", "test:hunter%402@") + suffix
        );
        Assert.DoesNotContain("hunter", run.Exits(1, saying).Error);
    }

    protected override string NewDatabase() => postgres.NewDatabase();
}
