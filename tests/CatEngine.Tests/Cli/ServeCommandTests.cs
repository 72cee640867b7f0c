using Microsoft.Data.Sqlite;

namespace CatEngine.Tests.Cli;

public sealed class ServeCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task A_server_without_keys_listens_only_on_loopback() =>
        (await Serve("--host", "0.0.0.0")).Exits(2, "Refusing to listen on 0.0.0.0");

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        await using var other = await TestServer.StartAsync();
        var port = $"{other.Running.HttpAddress.Port}";
        (await CommandRun.Of("serve", "--database", folder["a.db"], "--grpc-port", "0", "--http-port", port)).Exits(
            2,
            port,
            "--http-port"
        );
    }

    [Fact]
    public async Task A_faulty_setting_is_named_where_it_was_given()
    {
        (await CommandRun.Of("serve", "--grpc-port", "70000")).Exits(2, "--grpc-port: \"70000\"");
        (await CommandRun.WithInput([], ["serve"], new() { ["CATENGINE_HTTP_PORT"] = "web" })).Exits(
            2,
            "CATENGINE_HTTP_PORT"
        );
        (await CommandRun.Of("serve", "--prot", "1")).Exits(2, "--prot");
    }

    [Theory]
    [InlineData("CREATE TABLE catengine_schema (version); INSERT INTO catengine_schema VALUES (999)", "newer release")]
    [InlineData("CREATE TABLE invoices (total)", "another program")]
    [InlineData(null, "not a database")]
    public async Task A_database_from_another_program_or_a_newer_release_is_refused_and_left_unchanged(
        string? sql,
        string saying
    )
    {
        if (sql is null)
        {
            folder.Write("test.db", "id,pain\n1,2\n");
        }
        else
        {
            using var connection = new SqliteConnection($"Data Source={folder["test.db"]};Pooling=false");
            connection.Open();
            new SqliteCommand(sql, connection).ExecuteNonQuery();
        }

        var before = File.ReadAllBytes(folder["test.db"]);
        (await Serve()).Exits(1, saying);
        Assert.Equal(before, File.ReadAllBytes(folder["test.db"]));
    }

    public void Dispose() => folder.Dispose();

    private Task<CommandRun> Serve(params string[] options) =>
        CommandRun.Of(ServerProcess.ServeArguments(folder["test.db"], options));
}
