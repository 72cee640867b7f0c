using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Storage.Catalog;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Sessions;

namespace CatEngine.Load;

/// <summary>Latency and memory with many stored sessions, beside those of an empty database in the same run.</summary>
internal static class ScaleDriver
{
    private const int Rate = 3000;

    public static async Task RunAsync(string emptyDatabase, string fullDatabase, int sessions, TimeSpan duration)
    {
        await FillAsync(fullDatabase, sessions);
        using var empty = await ServerProcess.StartAsync(emptyDatabase);
        using var full = await ServerProcess.StartAsync(fullDatabase);
        using var emptyChannel = empty.Connect();
        using var fullChannel = full.Connect();
        (Patients Patients, Latencies Latencies)[] sides =
        [
            (new(emptyChannel.CreateCallInvoker(), await ThroughputDriver.NewKeyAsync(emptyDatabase)), new()),
            (new(fullChannel.CreateCallInvoker(), await ThroughputDriver.NewKeyAsync(fullDatabase)), new()),
        ];

        // The two take turns. Round 0 warms them up.
        for (var round = 0; round <= 4; round++)
        {
            foreach (var side in sides)
            {
                var latencies = round == 0 ? new Latencies() : side.Latencies;
                await Pace.SteadyAsync(
                    due => side.Patients.AnswerAsync(latencies, due),
                    Rate,
                    round == 0 ? duration * 3 : duration
                );
            }
        }

        var (none, many) = (sides[0].Latencies, sides[1].Latencies);
        Console.WriteLine(
            $"""
            at a steady {Rate} answers a second
              empty: {none}; peak memory {empty.PeakMegabytes:F0} MB
              {sessions} sessions: {many}; peak memory {full.PeakMegabytes:F0} MB
              ratio: p50 {many.Milliseconds(50) / none.Milliseconds(50):F2}, p99 {many.Milliseconds(99)
                / none.Milliseconds(99):F2}
            """
        );
    }

    /// <summary>Finished knee sessions from the past year, written by the product's own store.</summary>
    private static async Task FillAsync(string location, int count)
    {
        using var database = Database.Open(location);
        var catalog = new InstrumentCatalog(new SqlCatalogStore(database), Library.BuiltIn, TimeProvider.System);
        await catalog.StoreServedAsync();
        var store = new SqlSessionStore(database);
        var test = AdaptiveTest.Create(Instrument.BuiltIn("oks"));
        var caller = new Caller("load", "local");
        var first = DateTimeOffset.UtcNow.AddYears(-1);
        foreach (var chunk in Enumerable.Range(0, count).Chunk(2000))
        {
            await Task.WhenAll(
                chunk.Select(number =>
                {
                    var time = first + TimeSpan.FromDays(360.0 * number / count);
                    var tags = new SessionTags(
                        null,
                        null,
                        new Dictionary<string, string> { ["subject"] = $"{number}" },
                        $"{Guid.NewGuid()}",
                        ""
                    );
                    var header = new SessionHeader(
                        $"{Guid.CreateVersion7(time)}",
                        caller.Tenant,
                        TestSetup.Of(test, wording: null),
                        tags,
                        time.AddDays(30)
                    );
                    var session = Session.Start(header, test, [], caller, time);
                    while (session.Outcome.NextItemId is { } itemId)
                    {
                        session = new Session(session, test, caller, time).Respond(
                            new Response(itemId, Random.Shared.Next(3)),
                            null
                        );
                    }

                    return store.TryCreateAsync(session);
                })
            );
        }

        var size = File.Exists(location) ? $" in {new FileInfo(location).Length / 1e6:F0} MB" : "";
        Console.WriteLine($"stored {count} sessions{size}");
    }
}
