using System.Text;
using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Instruments.Json;
using CatEngine.Irt;
using MathNet.Numerics.Distributions;

namespace CatEngine.Tests.Analysis;

public sealed class GrowingBankTests : IDisposable
{
    private static readonly List<TextbookItem> Released =
    [
        .. SimulatedFile.Items("grm", 20, slope: 2).Select((item, at) => item with { A = 1.6 + at % 4 * 0.3 }),
    ];
    private static readonly List<TextbookItem> New = SimulatedFile.Items("grm", 4, slope: 1.8, prefix: "new");
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task Pretest_items_in_2000_sessions_are_recovered_from_the_export_and_drift_is_found()
    {
        var bank = Bank().WithPretest(2, [.. New.Select(item => item.Id)]);
        var path = folder.Write("bank.json", bank.ToJson());
        var drifted = AdaptiveTest.Create(bank).Next([]).NextItem!.Id;
        await using var server = await TestServer.StartAsync();
        await server.Instruments.RegisterInstrumentAsync(new() { Document = bank.ToJson() });
        await Parallel.ForAsync(
            0,
            2000,
            new ParallelOptions { MaxDegreeOfParallelism = 32 },
            async (person, cancellation) =>
            {
                var random = new Random(unchecked(person * 1_000_003 * (person + 7)));
                var theta = Normal.Sample(random, 0.4, 1.2);
                var session = await server.Sessions.StartSessionAsync(
                    new()
                    {
                        InstrumentId = bank.Id,
                        Design = new() { Seed = (ulong)person },
                    },
                    cancellationToken: cancellation
                );
                await server.Sessions.Complete(session, id =>
                    Released.Concat(New).Single(item => item.Id == id).Draw(id == drifted ? theta - 0.4 : theta, random)
                );
            }
        );
        (
            await InstalledTool.RunAsync(
                "export",
                "scores",
                "--database",
                server.Folder["test.db"],
                "--instrument",
                bank.Id,
                "-o",
                folder["export.csv"]
            )
        ).Exits(0);

        var first = (
            await InstalledTool.RunAsync("calibrate", folder["export.csv"], "--anchors", path, "--format", "json")
        ).Exits(0, $"--free {drifted}.");
        Assert.Equal([drifted], Flagged(first.Json));
        Assert.Equal(0.4, first.Json.ItemNamed(drifted).Number("drift", "shift"), 0.1);

        var fit = (
            await InstalledTool.RunAsync(
                "calibrate",
                folder["export.csv"],
                "--anchors",
                path,
                "--free",
                drifted,
                "-o",
                folder["grown.json"],
                "--report",
                folder["r.html"],
                "--format",
                "json"
            )
        )
            .Exits(0)
            .Json;
        var errors = New.SelectMany(item => StandardErrorsOff(fit, item)).ToList();
        TestContext.Current.SendDiagnosticMessage(
            $"errors in SEs: largest {errors.Max(Math.Abs):F2}, RMS {Math.Sqrt(errors.Average(z => z * z)):F2}"
        );
        Assert.All(errors, z => Assert.InRange(z, -3, 3));
        Assert.Empty(Flagged(fit));

        var grown = Instrument.Parse(File.ReadAllText(folder["grown.json"]));
        Assert.Equal((bank.Id, 24, null), (grown.Id, grown.Items.Count, grown.Presets["promis"].PretestItems));
        Assert.Equal(fit.ItemNamed("new1").Number("b", 2), grown.FindItem("new1")!.Parameters!.Thresholds[2], 1e-5);
        Assert.Equal(
            File.ReadLines(folder["export.csv"]).Count() - 1,
            (await InstalledTool.RunAsync("score", path, folder["export.csv"]))
                .Exits(0)
                .Rows.Count(row => row["theta"] == row["input_theta"] && row["answered"] == row["input_answered"])
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Standard_errors_are_honest_and_drift_is_rarely_found_where_there_is_none(bool isSkewed)
    {
        var bank = Bank().WithPretest(2, [.. New.Select(item => item.Id)]);
        var path = folder.Write("bank.json", bank.ToJson());
        var (errors, alarms) = (new List<double>(), 0);
        for (var sample = 0; sample < 50; sample++)
        {
            var random = new Random(sample);
            var fit = await Sessions(
                    bank,
                    2000,
                    random,
                    () => isSkewed ? [(Gamma.Sample(random, 4, 1) - 4) / 2] : [Normal.Sample(random, 0, 1)],
                    (item, thetas) => Released.Concat(New).Single(one => one.Id == item.Id).Draw(thetas[0], random)
                )
                .Analyse("calibrate", "--anchors", path);
            errors.AddRange(New.SelectMany(item => StandardErrorsOff(fit, item)));
            alarms += Flagged(fit).Length > 0 ? 1 : 0;
        }

        var covered = errors.Count(z => Math.Abs(z) < 1.96) / (double)errors.Count;
        TestContext.Current.SendDiagnosticMessage(
            $"skewed {isSkewed}: coverage {covered:P1}, samples with a false alarm {alarms} of 50"
        );
        Assert.InRange(covered, 0.9, 0.99);
        Assert.InRange(alarms, 0, 2);
    }

    [Fact]
    public async Task A_bank_of_two_dimensions_in_another_form_grows_too()
    {
        var joined = JoinedBank.Of("two", null, [Bank(), Bank()], ["a", "b"], [0.7]);
        var file = JsonNode.Parse(joined.WithPretest(2, "new0", "new1").ToJson())!;
        file["parameters"] = new JsonObject { ["form"] = "intercepts", ["scaling"] = 1.7 };
        foreach (var model in file["items"]!.AsArray().Select(item => item!["model"]?.AsObject()).OfType<JsonObject>())
        {
            var (id, slope) = model["a"]!.AsObject().Select(one => (one.Key, (double)one.Value! / 1.7)).Single();
            model["a"]![id] = slope;
            model["d"] = new JsonArray([.. model["b"].Numbers().Select(b => (JsonNode)(-slope * b))]);
            model.Remove("b");
        }

        var (bank, random) = (Instrument.Parse(file.ToJsonString()), new Random(3));
        var answers = Sessions(
            bank,
            1500,
            random,
            () => Normal.Sample(random, 0, 1) is var z ? [z, 0.5 + 0.7 * z + Normal.Sample(random, 0, 0.714)] : [],
            (item, thetas) =>
                Released
                    .Concat(New)
                    .Single(one => one.Id == item.Id.Split('_')[^1])
                    .Draw(thetas[item.Dimension!.Value], random)
        );
        var fit = await answers.Analyse(
            "calibrate",
            "--anchors",
            folder.Write("bank.json", bank.ToJson()),
            "-o",
            folder["grown.json"]
        );
        Assert.All(New.Take(2).SelectMany(item => StandardErrorsOff(fit, item)), z => Assert.InRange(z, -3, 3));
        Assert.Equal(0.5, fit.Number("dimensions", 1, "latentMean", "value"), 0.08);
        Assert.Empty(Flagged(fit));
        var grown = Instrument.Parse(File.ReadAllText(folder["grown.json"])).FindItem("new1")!;
        Assert.Equal(1, grown.Dimension);
        Assert.Equal(fit.ItemNamed("new1").Number("a"), grown.Parameters!.Slope, 1e-4);
        Assert.Equal(fit.ItemNamed("new1").Number("b", 3), grown.Parameters.Thresholds[3], 1e-4);
    }

    [Fact]
    public async Task An_item_with_few_answers_stays_a_pretest_item()
    {
        var (bank, random) = (Bank().WithPretest(1, [.. New.Select(item => item.Id)]), new Random(1));
        var answers = Sessions(
            bank,
            200,
            random,
            () => [Normal.Sample(random, 0, 1)],
            (item, thetas) => Released.Concat(New).Single(one => one.Id == item.Id).Draw(thetas[0], random)
        );
        var run = await Grow(bank, answers);
        Assert.Equal(4, Instrument.Parse(run.Exits(0, "stay pretest items").Output).Form.PretestItems.Count);
    }

    [Fact]
    public async Task An_item_that_nobody_answered_beside_an_anchor_stays_a_pretest_item()
    {
        var (bank, random) = (Bank().WithPretest(1, [.. New.Select(item => item.Id)]), new Random(1));
        List<TextbookItem> all = [.. Released, .. New];
        var rows = Enumerable
            .Range(0, 800)
            .Select(row =>
            {
                var theta = Normal.Sample(random, 0, 1);
                return string.Join(
                    ',',
                    all.Select(item => New.Contains(item) == row < 400 ? $"{item.Draw(theta, random)}" : "")
                );
            });
        var file = folder.Write(
            "apart.csv",
            string.Join('\n', [string.Join(',', all.Select(item => item.Id)), .. rows])
        );
        var run = await InstalledTool.RunAsync(
            "calibrate",
            file,
            "--anchors",
            folder.Write("bank.json", bank.ToJson()),
            "-o",
            "-"
        );
        Assert.Equal(4, Instrument.Parse(run.Exits(0, "also answered a released item").Output).Form.PretestItems.Count);
    }

    [Fact]
    public async Task New_items_get_the_model_of_their_bank()
    {
        var (items, random) = (SimulatedFile.Items("gpcm", 9), new Random(2));
        var draft = new BankDraft("credit");
        items[..8]
            .ForEach(item =>
                draft.Add(
                    item.Id,
                    new(0, item.B.Length),
                    ModelWriter.Write(ItemParameters.PartialCredit(item.A, item.B))
                )
            );
        var bank = draft.Build().WithPretest(1, "new0");
        var answers = Sessions(
            bank,
            300,
            random,
            () => [Normal.Sample(random, 0, 1)],
            (item, thetas) => (items.Find(one => one.Id == item.Id) ?? items[8]).Draw(thetas[0], random)
        );
        var run = await Grow(bank, answers);
        Assert.Equal(
            ModelFamily.PartialCredit,
            Instrument.Parse(run.Exits(0).Output).FindItem("new0")!.Parameters!.Family
        );
    }

    public void Dispose() => folder.Dispose();

    private static Instrument Bank() =>
        Instrument.FromItems(
            "bank",
            Released.Select(item => new BankItem(item.Id, CatEngine.Irt.ItemParameters.Graded(item.A, item.B), 0))
        );

    private static string Sessions(
        Instrument bank,
        int count,
        Random random,
        Func<double[]> draw,
        Func<Item, double[], int> answer
    )
    {
        var text = new StringBuilder().AppendJoin(',', bank.AllItems.Select(item => item.Id));
        for (var person = 0; person < count; person++)
        {
            var thetas = draw();
            var given = AdaptiveTest
                .Create(bank, design: new() { Seed = (ulong)random.Next() })
                .Take(item => answer(item, thetas))
                .Responses;
            text.Append('\n')
                .AppendJoin(',', bank.AllItems.Select(item => given.Find(one => one.ItemId == item.Id).Value));
        }

        return text.ToString();
    }

    private static string[] Flagged(JsonNode fit) =>
        [
            .. fit["items"]!
                .AsArray()
                .Where(item => (bool?)item!["drift"]?["flagged"] == true)
                .Select(item => (string)item!["id"]!),
        ];

    private static IEnumerable<double> StandardErrorsOff(JsonNode fit, TextbookItem item) =>
        fit.ItemNamed(item.Id) is var own
            ? item
                .B.Select((b, k) => (own.Number("b", k) - b) / own.Number("seB", k))
                .Append((own.Number("a") - item.A) / own.Number("seA"))
            : [];

    private Task<CommandRun> Grow(Instrument bank, string answers) =>
        CommandRun.WithInput(
            answers,
            "calibrate",
            "-",
            "--anchors",
            folder.Write("bank.json", bank.ToJson()),
            "-o",
            "-"
        );
}
