using System.Diagnostics;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Keys;
using Grpc.Health.V1;

namespace CatEngine.Load;

/// <summary>Durable answers a second, beside an empty call on the same stack in the same run.</summary>
internal static class ThroughputDriver
{
    private const int Rounds = 5;

    public static async Task<string> NewKeyAsync(string location, Role role = Role.Admin, string tenant = "load")
    {
        using var database = Database.Open(location);
        return await new KeyStore(database, TimeProvider.System).CreateAsync(tenant, role);
    }

    /// <summary>This build and another take turns, so that both run under the same machine load.</summary>
    public static async Task CompareAsync(string otherTool, Func<string> newDatabase, int callers, TimeSpan duration)
    {
        var (own, other) = (newDatabase(), newDatabase());
        var ownKey = await NewKeyAsync(own);
        var otherKey = Programs
            .Run(ServerProcess.WithoutSettings(otherTool, ["keys", "create", "--tenant", "load", "--database", other]))
            .Trim();
        using var ownServer = await ServerProcess.StartAsync(own, "--rate-limit", "1000000");
        using var otherServer = await ServerProcess.StartAsync(
            ServerProcess.WithoutSettings(otherTool, ServerProcess.ServeArguments(other, "--rate-limit", "1000000"))
        );
        using var ownChannel = ownServer.Connect();
        using var otherChannel = otherServer.Connect();
        Patients[] sides =
        [
            new(ownChannel.CreateCallInvoker(), ownKey),
            new(otherChannel.CreateCallInvoker(), otherKey),
        ];
        var totals = new double[2];
        for (var round = 0; round <= 2 * Rounds; round++)
        {
            var rates = new double[2];
            foreach (var side in (int[])[round % 2, 1 - round % 2])
            {
                var unused = new Latencies();
                rates[side] = await Pace.FlatOutAsync(
                    () => sides[side].AnswerAsync(unused),
                    callers,
                    round == 0 ? duration * 4 : duration
                );
                totals[side] += round == 0 ? 0 : rates[side];
            }

            Console.WriteLine(
                $"{(round == 0 ? "warm-up" : $"round {round}")}: {rates[0]:F0} here, {rates[1]:F0} there"
            );
        }

        Console.WriteLine($"this build gives {totals[0] / totals[1]:P0} of the other's durable answers a second");
    }

    public static async Task RunAsync(string database, int callers, TimeSpan duration)
    {
        var key = await NewKeyAsync(database);
        using var server = await ServerProcess.StartAsync(database, "--rate-limit", "1000000");
        using var empty = await ServerProcess.StartAsync(ServerProcess.Dotnet("CatEngine.Load.dll", "empty-server"));
        using var channel = server.Connect();
        using var emptyChannel = empty.Connect();
        var patients = new Patients(channel.CreateCallInvoker(), key);
        var nothing = new Health.HealthClient(emptyChannel);
        var unused = new Latencies();

        // The two take turns, so that both run under the same machine load. Round 0 warms them up.
        var rates = new List<(double Empty, double Answers, double Starts)>();
        for (var round = 0; round <= Rounds; round++)
        {
            var time = round == 0 ? duration * 3 : duration;
            var emptyRate = await Pace.FlatOutAsync(() => nothing.CheckAsync(new()).ResponseAsync, callers, time);
            var (startedBefore, clock) = (patients.Started, Stopwatch.StartNew());
            var answerRate = await Pace.FlatOutAsync(() => patients.AnswerAsync(unused), callers, time);
            var startRate = (patients.Started - startedBefore) / clock.Elapsed.TotalSeconds;
            Console.WriteLine(
                $"{(round == 0 ? "warm-up" : $"round {round}")}: "
                    + $"{emptyRate:F0} empty calls, {answerRate:F0} answers and {startRate:F0} starts a second"
            );
            rates.AddRange(round == 0 ? [] : [(emptyRate, answerRate, startRate)]);
        }

        var (calls, answers) = (rates.Average(rate => rate.Empty), rates.Average(rate => rate.Answers));
        var durable = answers + rates.Average(rate => rate.Starts);
        Console.WriteLine(
            $"mean: {calls:F0} empty calls, {durable:F0} durable answers and starts a second: {durable / calls:P0}"
        );

        var latencies = new Latencies();
        await Pace.SteadyAsync(due => patients.AnswerAsync(latencies, due), answers / 2, duration * 3);
        Console.WriteLine(
            $"at a steady {answers / 2:F0} a second: {latencies}; server's peak memory {server.PeakMegabytes:F0} MB"
        );
    }
}
