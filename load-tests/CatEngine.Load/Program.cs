using System.CommandLine;
using CatEngine.Load;

var concurrency = new Option<int>("--concurrency") { Description = "Calls under way at once.", DefaultValueFactory = _ => 64 };

var replay = new Command("replay", "Replay the NHS knee answers from before surgery as adaptive sessions.") { concurrency };
replay.SetAction(async parsed =>
{
    var patients = RealData.KneesBeforeSurgery();
    using var folder = new ScratchFolder();
    using var server = await ServerProcess.StartAsync(folder["load.db"]);
    using var channel = server.Connect();
    await ReplayDriver.RunAsync(channel.CreateCallInvoker(), "precise", patients[..10_000], parsed.GetValue(concurrency));
    foreach (var preset in (string[])["precise", "group"])
    {
        var result = await ReplayDriver.RunAsync(channel.CreateCallInvoker(), preset, patients, parsed.GetValue(concurrency));
        Console.WriteLine($"{preset}: {result}");
    }
});

return await new RootCommand("Load and fault drivers. Each starts its own servers on loopback.") { replay }
    .Parse(args).InvokeAsync();
