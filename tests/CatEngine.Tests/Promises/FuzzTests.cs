using System.Text;
using System.Text.Json.Nodes;
using CatEngine.Adaptive;
using CatEngine.Conversion;
using CatEngine.Files;
using CatEngine.Files.Importing;
using CatEngine.Files.Scoring;
using CatEngine.Instruments;
using CatEngine.Server.Fhir;
using CatEngine.Sessions;
using Hl7.Fhir.Serialization;

namespace CatEngine.Tests.Promises;

/// <summary>
/// Damaged input may only be refused or read: never crash, hang or take memory without bound. For a longer run, set
/// FUZZ_ROUNDS and FUZZ_SEED.
/// </summary>
public class FuzzTests
{
    private const long MaxBytesPerInput = 1L << 30;

    private static readonly string[] OddValues =
    [
        "null",
        "true",
        "0",
        "-1",
        "1",
        "0.5",
        "49",
        "1e-300",
        "1e308",
        "-2147483648",
        "2147483647",
        "\"\"",
        "\"\\u0000\"",
        "\"pain\"",
        "\"#q\"",
        "\"grm\"",
        "\"4pl\"",
        "\"intercepts\"",
        "[]",
        "[null]",
        "[[]]",
        "[0]",
        "[1, 0]",
        "[\"pain\", \"pain\"]",
        "{}",
        "[{}]",
        "{\"\": {}}",
    ];

    private static readonly string[] OddText =
    [
        "\"",
        "\"\"",
        ",",
        ";",
        "\t",
        "\r",
        "\n",
        "\0",
        "=",
        "-",
        "5",
        "9",
        "NA",
        "1e999",
        "\uFEFF",
        "é",
        "pain",
        "Q1",
        "sep=",
        "PK\x03\x04",
        "d",
        "a2",
    ];

    [Fact]
    public Task Damaged_instrument_wording_and_metric_files_are_read_or_refused()
    {
        var bank = TextbookItem.Document(TextbookItem.Mixed());
        bank["defaultPreset"] = "p";
        bank["presets"] = JsonNode.Parse(
            """
            {"p": {"selection": "expectedPosteriorVariance", "minVarianceReduction": 0.01, "minSemChange": 0.01,
                   "randomAmongBest": 2,
                   "classification": {"cutScore": 0, "probability": 0.9}, "prior": {"mean": 0, "sd": 2},
                   "finalEstimates": ["wle", "map"],
                   "enemyItems": [{"items": ["m1", "m2"]}],
                   "contentAreas": [{"name": "a", "items": ["m7"], "minItems": 1}], "firstItem": "m3"}}
            """
        );
        string[] seeds =
        [
            bank.ToJsonString(),
            BuiltInInstruments.Text("oks"),
            BuiltInInstruments.Text("koos-ps"),
            CommonMetric.Knee.Document.Text,
            Samples.Wording(Instrument.BuiltIn("hoos-jr"), "en"),
        ];
        return Fuzz(
            random => MutateJson(seeds, random),
            bytes =>
            {
                var definition = Definition.Parse(Encoding.UTF8.GetString(bytes));
                if (definition is Definition.OfMetric(var metric))
                {
                    Assert.True(
                        double.IsFinite(
                            metric
                                .Converter(metric.Scales[0].Id, metric.Scales[1].Id, ScoreCoding.Table)
                                .Convert(1)
                                .Score
                        )
                    );
                    return;
                }

                var instrument = (definition as Definition.OfInstrument)?.Instrument
                    ?? Library.BuiltIn.With(definition).Find(((Definition.OfWording)definition).Wording.InstrumentId)!;
                var test = AdaptiveTest.Create(instrument);
                var (responses, step) = test.Take(item => item.Options[^1].Value);
                Assert.All(test.FinalEstimates(responses).Concat(step.Estimate is { } eap ? [eap] : []), one =>
                    Assert.True(double.IsFinite(one.Theta) && one.Sem > 0)
                );
                Assert.Equal(instrument.Sums.Highest, instrument.Crosswalk.Highest);
            }
        );
    }

    [Fact]
    public Task Damaged_tables_are_read_or_refused()
    {
        var workbook = Files.ReadingTests.Workbook();
        using var zip = new System.IO.Compression.ZipArchive(new MemoryStream(workbook));
        var parts = zip
            .Entries.Select(entry => (Name: entry.FullName, Content: new StreamReader(entry.Open()).ReadToEnd().Utf8()))
            .ToArray();
        byte[][] seeds =
        [
            $"Title\n{Samples.KneeFile}\"a,b\",{Samples.KneeRow}\n".Utf8(),
            Encoding.Unicode.GetBytes(Samples.KneeFile),
            "id;total\na;9\nb;4,0".Utf8(),
            $"x,{Samples.KneeRow}\ny,{Samples.KneeRow}".Utf8(),
            Samples.Zip(("a.csv", Samples.KneeFile.Utf8())),
            workbook,
            File.ReadAllBytes(Expected.PathOf("reference/mixed-bank.csv")),
            "ID,MODEL,PAR1,PAR2,PAR3\nq,3PL,2,1,0.2\nr,GR,1,0,1".Utf8(),
        ];
        var turn = 0;
        return Fuzz(
            random =>
                random.Next(5) > 0
                    ? MutateBytes(seeds[random.Next(seeds.Length)], random)
                    : Samples.Zip([
                        .. parts.Select(part =>
                            (part.Name, random.Next(5) == 0 ? MutateBytes(part.Content, random) : part.Content)
                        ),
                    ]),
            bytes =>
                _ = (turn++ % 3) switch
                {
                    0 => (object)BankImporter.Import(new MemoryStream(bytes), new("bank") { Model = "grm" }),
                    var way => FileScorer.Score(
                        new MemoryStream(bytes),
                        Instrument.BuiltIn("oks"),
                        new() { Answers = new() { Order = way == 1 ? null : "nhs" } },
                        Stream.Null
                    ),
                }
        );
    }

    [Fact]
    public Task Damaged_FHIR_forms_are_read_or_refused()
    {
        var form = JsonNode.Parse(Samples.FhirStart("oks"))!;
        form["item"] = JsonNode.Parse(
            """
            [{"linkId": "g", "item": [{"linkId": "work", "answer": [{"valueCoding": {"code": "1"}}]}]},
             {"linkId": "pain", "answer": [{"valueInteger": 2}]}]
            """
        );
        var advanced = Advance(form.ToJsonString());
        string[] seeds =
        [
            form.ToJsonString(),
            advanced,
            $$"""{"resourceType": "Parameters", "parameter": [{"name": "return", "resource": {{advanced}} }]}""",
        ];
        return Fuzz(random => MutateJson(seeds, random), bytes => Advance(Encoding.UTF8.GetString(bytes)));

        static string Advance(string json)
        {
            var response = FhirHandlers.ResponseIn(FhirJson.Parse(json));
            new AdaptiveForm(response).Advance(Instrument.BuiltIn("oks"), null);
            return response.ToJson();
        }
    }

    private static async Task Fuzz(Func<Random, byte[]> make, Action<byte[]> read)
    {
        var (rounds, seed) = (Setting("FUZZ_ROUNDS", 1500), Setting("FUZZ_SEED", 1));
        var random = new Random(seed);
        var accepted = 0;
        for (var round = 0; round < rounds; round++)
        {
            var input = make(random);
            var error = await Record.ExceptionAsync(() =>
                Task.Run(() =>
                    {
                        var before = GC.GetAllocatedBytesForCurrentThread();
                        var thrown = Record.Exception(() => read(input));
                        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxBytesPerInput);
                        Assert.True(
                            thrown is null or InvalidInputException or TableException or RefusedException,
                            $"{thrown}"
                        );
                        accepted += thrown is null ? 1 : 0;
                    })
                    .WaitAsync(TimeSpan.FromMinutes(1))
            );
            Assert.True(
                error is null,
                $"Seed {seed}, round {round}: {error?.Message}\n{Encoding.UTF8.GetString(input)}"
            );
        }

        // Otherwise the damage was too heavy, or too light, to have tested much.
        Assert.InRange(accepted, rounds / 50, rounds * 9 / 10);

        static int Setting(string name, int otherwise) =>
            int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : otherwise;
    }

    private static byte[] MutateJson(string[] seeds, Random random)
    {
        var root = JsonNode.Parse(seeds[random.Next(seeds.Length)])!;
        for (
            var changes = random.Next(1, 3);
            changes > 0 && Descendants(root).ToList() is { Count: > 0 } nodes;
            changes--
        )
        {
            // Changes are spread evenly over the kinds of JSON path, so that long tables do not take all the damage.
            var kinds = nodes
                .GroupBy(node => string.Concat(node.GetPath().Where(letter => !char.IsDigit(letter))))
                .ToList();
            var target = random.GetItems(kinds[random.Next(kinds.Count)].ToArray(), 1)[0];
            target.ReplaceWith(
                random.Next(4) == 0
                    ? nodes[random.Next(nodes.Count)].DeepClone()
                    : JsonNode.Parse(random.GetItems(OddValues, 1)[0])
            );
        }

        return random.Next(6) == 0 ? MutateBytes(root.ToJsonString().Utf8(), random) : root.ToJsonString().Utf8();

        static IEnumerable<JsonNode> Descendants(JsonNode node) =>
            (node is JsonObject members ? members.Select(member => member.Value) : node as JsonArray ?? [])
                .OfType<JsonNode>()
                .SelectMany(child => Descendants(child).Prepend(child));
    }

    private static byte[] MutateBytes(byte[] bytes, Random random)
    {
        for (var changes = random.Next(1, 4); changes > 0; changes--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(1, 12));
            bytes = random.Next(5) switch
            {
                0 => [.. bytes[..start], .. bytes[end..]],
                1 => [.. bytes[..start], (byte)random.Next(256), .. bytes.Skip(start + 1)],
                2 =>
                [
                    .. bytes[..start],
                    .. Enumerable.Repeat(bytes[start..end], random.Next(2, 400)).SelectMany(piece => piece),
                    .. bytes[end..],
                ],
                _ => [.. bytes[..start], .. random.GetItems(OddText, 1)[0].Utf8(), .. bytes[start..]],
            };
        }

        return bytes;
    }
}
