using CatEngine.Api;

// dotnet run --project docs/examples/GrpcClient -- http://127.0.0.1:50051
using var server = new CatEngineConnection(
    args.FirstOrDefault("http://127.0.0.1:50051"),
    Environment.GetEnvironmentVariable("CATENGINE_KEY")
);

var session = await server.Sessions.StartSessionAsync(new() { InstrumentId = "oks", Preset = "brief" });
while (session.NextItem is { } item)
{
    var answer = item.Options[2]; // The patient's choice goes here.
    Console.WriteLine($"{item.Id}: {answer.Value}");
    session = await server.Sessions.SubmitResponseAsync(
        new()
        {
            SessionId = session.Id,
            ItemId = item.Id,
            Value = answer.Value,
            Revision = session.Revision,
        }
    );
}

Console.WriteLine($"theta {session.Estimate.Theta:F3}, SEM {session.Estimate.Sem:F3}");
