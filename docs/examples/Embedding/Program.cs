using CatEngine;
using CatEngine.Adaptive;
using CatEngine.Conversion;
using CatEngine.Instruments;
using CatEngine.Irt;
using CatEngine.Scoring;

// dotnet run --project docs/examples/Embedding
var knee = Instrument.BuiltIn("oks");

// List instruments and presets.
Console.WriteLine($"instruments: {string.Join(' ', Instrument.BuiltInIds)}");
foreach (var (name, design) in knee.Presets)
{
    var stop = design.SemThreshold is { } sem ? $": SEM {sem}" : "";
    Console.WriteLine($"preset {name}{stop}{(name == knee.DefaultPreset ? ", the default" : "")}");
}

// Predict the 0-48 sum from three answers.
var predicted = knee.PredictSum([new("work", 1), new("stairs", 2), new("pain", 0)])!.Value;
Console.WriteLine($"predicted sum: {predicted.Value:F1}, from {predicted.Low:F1} to {predicted.High:F1}");

// Read an item's parameters. A fixed form's items have none.
var work = knee.Items.Single(item => item.Id == "work").Parameters!;
Console.WriteLine($"work: {work.Family}, a {work.Slope}, b {string.Join(' ', work.Thresholds)}");

// Build a bank in code. ToJson gives its file, for a server or the command line.
var bank = Instrument.FromItems(
    "my-bank",
    [
        new BankItem("walk", ItemParameters.Graded(2.0, [-1.0, 0.0, 1.0]), firstCode: 1) { Label = "Walking" },
        new BankItem("stairs", ItemParameters.PartialCredit(1.0, [-0.5, 0.5]), firstCode: 1),
        new BankItem("run", ItemParameters.Dichotomous(1.5, difficulty: 1.2), firstCode: 0),
    ],
    Direction.HigherIsBetter
);
Console.WriteLine($"first item: {AdaptiveTest.Create(bank).Next([]).NextItem?.Id}");

// Score answers. A null value is a skipped item.
var score = bank.Score([new Response("walk", 3), new Response("stairs", 3), new Response("run", null)]);
Console.WriteLine($"score: theta {score.Estimate?.Theta:F3}, SEM {score.Estimate?.Sem:F3}");

// Cross-walk a raw sum, where the answers are not at hand.
Console.WriteLine($"oks sum 30: theta {knee.ScoreSum(30).Estimate?.Theta:F2}");
Console.WriteLine($"koos-jr sum 1: {Instrument.BuiltIn("koos-jr").ScoreSum(1).Scales[0].Value}");

// Convert a score to another scale.
var converted = CommonMetric.Knee.Convert(from: "oks", to: "womac-pf", score: 30);
Console.WriteLine($"oks 30 as womac-pf: {converted.Score}, {converted.Direction}");

// Bad input is refused, with every problem and its place.
try
{
    knee.Score([new Response("work", 7)]);
}
catch (InvalidInputException error)
{
    Console.WriteLine($"refused: {error.Problems[0].Field}");
}
