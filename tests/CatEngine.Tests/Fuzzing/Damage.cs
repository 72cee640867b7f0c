using System.Text.Json.Nodes;

namespace CatEngine.Tests.Fuzzing;

/// <summary>Small random changes to a good file or request.</summary>
internal static class Damage
{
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
        "\"P1\"",
        "\"table\"",
        "\"meanOfSubscales\"",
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
        "%",
        "%00",
        "%ff",
        "&",
        "|",
        "\\ud800",
        "SY1",
        "d",
        "a2",
    ];

    public static byte[] Json(string[] seeds, Random random)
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

        return random.Next(6) == 0 ? Bytes(root.ToJsonString().Utf8(), random) : root.ToJsonString().Utf8();

        static IEnumerable<JsonNode> Descendants(JsonNode node) =>
            (node is JsonObject members ? members.Select(member => member.Value) : node as JsonArray ?? [])
                .OfType<JsonNode>()
                .SelectMany(child => Descendants(child).Prepend(child));
    }

    public static byte[] Bytes(byte[] bytes, Random random)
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
