using System.Diagnostics;
using System.Net;
using CatEngine.Sessions;
using CatEngine.Storage.Databases;
using CatEngine.V1;
using Grpc.Core;
using Microsoft.Data.Sqlite;

namespace CatEngine.Tests.Storage;

public sealed class FaultTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task Kill_9_under_load_loses_and_doubles_nothing()
    {
        using var driver = new CrashDriver(folder["test.db"], serverCount: 1);
        var result = await driver.RunAsync(rounds: 3);
        Assert.Empty(result.Faults);
        Assert.True(result.Retries > 0 && result.Changes > 900, $"{result}");
    }

    [Fact]
    public async Task Killing_one_of_two_servers_and_then_PostgreSQL_loses_and_doubles_nothing()
    {
        Needs.Postgres();
        using var cluster = new PostgresCluster();
        using var driver = new CrashDriver(cluster.NewDatabase(), serverCount: 2);
        Assert.Empty((await driver.RunAsync(rounds: 2, cluster: cluster)).Faults);
    }

    [Fact]
    public async Task The_crash_driver_notices_a_changed_answer()
    {
        using var driver = new CrashDriver(folder["test.db"], serverCount: 1);
        var result = await driver.RunAsync(rounds: 1, whileDown: () =>
        {
            using var connection = new SqliteConnection($"Data Source={folder["test.db"]};Pooling=false");
            connection.Open();
            new SqliteCommand(
                "UPDATE session_events SET value = (value + 1) % 5 WHERE sequence = 2",
                connection
            ).ExecuteNonQuery();
        });
        Assert.NotEmpty(result.Faults);
    }

    [Fact]
    public async Task While_PostgreSQL_is_down_calls_are_unavailable_and_then_resume()
    {
        Needs.Postgres();
        using var cluster = new PostgresCluster();
        using var server = await ServerProcess.StartAsync(cluster.NewDatabase());
        await AssertOutageAsync(server, cluster.Kill, cluster.Start);
    }

    [Fact]
    public async Task While_the_disk_is_full_calls_are_unavailable_and_then_resume()
    {
        // A limit on file size fails writes as a full disk does, and needs no root.
        Needs.Require(Programs.Find("prlimit") is not null, "prlimit");
        var serve = ServerProcess.Dotnet("catengine.dll", ServerProcess.ServeArguments(folder["test.db"]));
        using var server = await ServerProcess.StartAsync(
            new ProcessStartInfo("sh", ["-c", "trap '' XFSZ; exec dotnet \"$@\"", "sh", .. serve.ArgumentList])
        );
        await AssertOutageAsync(server, () => Limit("4096"), () => Limit("unlimited"));

        void Limit(string bytes) =>
            Programs.Run(new("prlimit", ["--pid", $"{server.Id}", $"--fsize={bytes}:unlimited"]));
    }

    [Fact]
    public async Task SIGTERM_lets_a_call_under_way_finish_and_the_log_holds_no_answer_or_secret()
    {
        Needs.Unix();
        var key = await ThroughputDriver.NewKeyAsync(folder["test.db"]);
        using var server = await ServerProcess.StartAsync(folder["test.db"], "--log-level", "debug");
        using var channel = server.Connect();
        var client = new SessionService.SessionServiceClient(channel.As(key));
        var session = await client.StartSessionAsync(new() { InstrumentId = "oks", ExternalId = "secret-subject" });
        await client.Answer(session, 7654321).Fails(StatusCode.InvalidArgument);

        using var batch = new ScoringService.ScoringServiceClient(channel.As(key)).ScoreBatch();
        await batch.RequestStream.WriteAsync(new());
        await batch.ResponseStream.MoveNext();
        var exit = server.TerminateAsync();
        await Eventually.True(() => Task.FromResult(server.Log.Contains("Stopping")));
        await batch.RequestStream.WriteAsync(
            new()
            {
                Row = new() { InstrumentId = "oks", SumScore = 1 },
            }
        );
        await batch.RequestStream.CompleteAsync();
        Assert.NotNull(Assert.Single(await batch.ResponseStream.ReadAllAsync().ToListAsync()).Result);
        Assert.Equal(0, await exit);

        Assert.Contains("INVALID_INPUT", server.Log);
        Assert.All(server.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            System.Text.Json.Nodes.JsonNode.Parse(line)
        );
        Assert.All((string[])["7654321 ", key[^64..], session.Token, "secret-subject"], secret =>
            Assert.DoesNotContain(secret, server.Log)
        );
    }

    [Fact]
    public async Task Writes_behind_a_stalled_commit_are_shed_once_the_queue_is_full()
    {
        using var stall = new SemaphoreSlim(0);
        var begun = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var committer = new GroupCommitter(writes =>
        {
            begun.TrySetResult();
            stall.Wait();
            return new bool[writes.Count];
        });
        var first = committer.Enqueue(new(default));
        await begun.Task;
        var queued = Enumerable
            .Range(0, GroupCommitter.MaxWaiting)
            .Select(_ => committer.Enqueue(new(default)))
            .ToList();
        var shed = await Record.ExceptionAsync(() => committer.Enqueue(new(default)).WaitAsync(TimeSpan.Zero));
        stall.Release(2);
        await Task.WhenAll([first, .. queued]);
        Assert.Equal(Refusal.Overloaded, Assert.IsType<RefusedException>(shed).Refusal);
    }

    public void Dispose() => folder.Dispose();

    private static async Task AssertOutageAsync(ServerProcess server, Action begin, Action end)
    {
        using var channel = server.Connect();
        using var http = new HttpClient { BaseAddress = server.Http };
        var client = new SessionService.SessionServiceClient(channel);
        var session = await client.Answer(await client.Start(), 1);

        begin();
        await client.Answer(session, 2).Fails(StatusCode.Unavailable);
        await client.Start().Fails(StatusCode.Unavailable);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/healthz")).StatusCode);

        end();
        await Eventually.True(async () => (await http.GetAsync("/healthz")).IsSuccessStatusCode);
        Assert.Equal(session, await client.Get(session));
        Assert.Equal(3, (await client.Answer(session, 3)).Responses[1].Value);
    }
}
