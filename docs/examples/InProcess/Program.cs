using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;

// dotnet run --project docs/examples/InProcess
var test = AdaptiveTest.Create(Instrument.BuiltIn("oks"), "brief");
var responses = new List<Response>();

var step = test.Next(responses);
while (step.NextItem is { } item)
{
    var answer = item.Options[2]; // The patient's choice goes here.
    Console.WriteLine($"{item.Id}: {answer.Value}");
    responses.Add(new Response(item.Id, answer.Value));
    step = test.Next(responses);
}

Console.WriteLine($"theta {step.Estimate?.Theta:F3}, SEM {step.Estimate?.Sem:F3}");
