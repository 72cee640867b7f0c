using System.CommandLine;
using CatEngine.Cli.Options;
using CatEngine.Load;
using CatEngine.Load.Trials;

var callers = Common.Number("--callers", "Calls under way at once.", 96, 1, 1000);
var seconds = Common.Number("--seconds", "The length of each round.", 5, 1, 60);
var rounds = Common.Number("--rounds", "How many times to kill.", 50, 1, 500);
var sessions = Common.Number("--sessions", "How many to store first.", 1_000_000, 1, 10_000_000);
var postgres = new Option<bool>("--postgres") { Description = "On a scratch PostgreSQL server instead of SQLite." };
var root = new RootCommand("Load and fault drivers. Each starts its own servers on loopback, and stops by itself.");

Add(
    "replay",
    "Replay the NHS knee answers from before surgery as adaptive sessions.",
    [callers],
    async (parsed, newDatabase, _) =>
    {
        var knees = RealData.KneesBeforeSurgery();
        using var server = await ServerProcess.StartAsync(newDatabase());
        using var channel = server.Connect();
        await ReplayDriver.RunAsync(channel.CreateCallInvoker(), "precise", knees[..10_000], parsed.GetValue(callers));
        foreach (var preset in (string[])["precise", "group"])
        {
            var calls = channel.CreateCallInvoker();
            var result = await ReplayDriver.RunAsync(calls, preset, knees, parsed.GetValue(callers));
            Console.WriteLine($"{preset}: {result}");
        }
    }
);

var release = Common.Text("--release", "TOOL", "The path of another release's catengine command.");
Add(
    "throughput",
    "Durable calls' rate, processor time and size, beside an empty call and any other release.",
    [callers, seconds, release],
    (parsed, newDatabase, _) =>
        ThroughputDriver.RunAsync(
            newDatabase,
            parsed.GetValue(release),
            parsed.GetValue(callers),
            TimeSpan.FromSeconds(parsed.GetValue(seconds))
        )
);
Add(
    "latency",
    "Latency at half load, beside a database in memory: of this build, or of another release.",
    [callers, seconds, release],
    (parsed, newDatabase, _) =>
        ThroughputDriver.LatencyAsync(
            newDatabase(),
            parsed.GetValue(release),
            parsed.GetValue(callers),
            TimeSpan.FromSeconds(parsed.GetValue(seconds))
        )
);
var patients = Common.Number("--patients", "In the smaller study.", 2500, 1, 5000);
Add("growth", "learn, invite, a study's counts and each export, at two sizes.", [patients], (parsed, newDatabase, _) =>
    GrowthDriver.RunAsync(newDatabase, parsed.GetValue(patients))
);
Add("scale", "Latency and memory with many stored sessions.", [sessions, seconds], (parsed, newDatabase, _) =>
    ScaleDriver.RunAsync(
        newDatabase(),
        newDatabase(),
        parsed.GetValue(sessions),
        TimeSpan.FromSeconds(parsed.GetValue(seconds))
    )
);

Add(
    "crash",
    "kill -9 under load: one server on SQLite, or two and their PostgreSQL.",
    [rounds],
    async (parsed, newDatabase, cluster) =>
    {
        using var driver = new CrashDriver(newDatabase(), serverCount: cluster is null ? 1 : 2);
        var result = await driver.RunAsync(parsed.GetValue(rounds), cluster: cluster);
        Console.WriteLine(
            result.Faults.Count == 0 ? result : throw new InvalidOperationException($"{result}: {result.Faults[0]}")
        );
    }
);

var jointOnly = new Option<bool>("--joint-only") { Description = "Only the tests in three dimensions." };
var peers = new Command("peers", "Compare with mirt, mirtCAT and catR, where they are installed.") { jointOnly };
peers.SetAction(parsed =>
{
    using var folder = new ScratchFolder();
    new JointPeers(folder).Run();
    if (!parsed.GetValue(jointOnly))
    {
        new PeersDriver(folder).Run();
    }
});
root.Add(peers);

var dataSets = Common.Number("--data-sets", "How many to draw.", 200, 1, 10_000);
var statistics = new Command("statistics", "Compare check and rasch with lavaan, rms and psychotools.") { dataSets };
statistics.SetAction(async parsed =>
{
    using var folder = new ScratchFolder();
    var result = await new StatisticsDriver(folder).RunAsync(parsed.GetValue(dataSets));
    Console.WriteLine(result.Summary);
    return result.Disagreements.Count == 0 ? 0 : 1;
});
root.Add(statistics);

var samples = Common.Number("--samples", "Of each size, design and fault.", 200, 1, 10_000);
var verdicts = new Command("verdicts", "Measure each verdict's false alarms and power.") { samples };
verdicts.SetAction(async parsed => await VerdictsDriver.RunAsync(parsed.GetValue(samples), Console.Out));
root.Add(verdicts);

var trials = new Command("trials", "Measure the preset trial and the monitor on held-out NHS patients.");
trials.SetAction(async _ => new TrialDriver(await HeldOutGroup.LearnAllAsync(), Console.Out).Run());
root.Add(trials);

var formatSamples = new Command("samples", "Write the sample databases of a storage format that is not yet released.");
formatSamples.SetAction(_ => SampleWriter.RunAsync());
root.Add(formatSamples);

var emptyServer = new Command("empty-server") { Hidden = true };
emptyServer.SetAction(_ => EmptyServer.RunAsync());
root.Add(emptyServer);
return await root.Parse(args).InvokeAsync();

void Add(string name, string description, Option[] options, Func<ParseResult, Func<string>, PostgresCluster?, Task> run)
{
    var command = new Command(name, description) { postgres };
    Array.ForEach(options, command.Add);
    command.SetAction(async parsed =>
    {
        using var folder = new ScratchFolder();
        using var cluster = parsed.GetValue(postgres) ? new PostgresCluster() : null;
        await run(parsed, () => cluster?.NewDatabase() ?? folder[$"{Guid.NewGuid()}.db"], cluster);
    });
    root.Add(command);
}
