using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace CatEngine.Tests.Fuzzing;

/// <summary>Gives a random field of a request, at any depth, an odd value of the right type.</summary>
internal static class MessageDamage
{
    private static readonly double[] Numbers =
    [
        0,
        -1,
        1,
        2,
        0.5,
        12,
        48,
        49,
        1e-300,
        1e6,
        1e308,
        -1e308,
        int.MaxValue,
        int.MinValue,
        253_402_300_800,
        double.NaN,
        double.PositiveInfinity,
    ];

    private static readonly string[] Texts =
    [
        "",
        " ",
        "\0",
        "\n",
        "'",
        "%",
        "=",
        "a=b",
        "subject=",
        "é😀",
        "-1",
        "0-4",
        "1:99",
        "pain",
        "work",
        "P1",
        "oks",
        "ohs",
        "koos",
        "koos-jr",
        "hoos-12",
        "sum",
        "brief",
        "full",
        "de-AT",
        "https://example.org/",
        "javascript:x",
        "00000000-0000-0000-0000-000000000000",
        new('x', 5000),
    ];

    public static void Apply(IMessage message, Random random)
    {
        if (message.Descriptor.Fields.InFieldNumberOrder() is not { Count: > 0 } fields)
        {
            return;
        }

        var field = fields[random.Next(fields.Count)];
        var value = field.Accessor.GetValue(message);
        if (field.IsMap)
        {
            var entry = field.MessageType;
            ((IDictionary)value)[Odd(entry.Fields[1], null, random)] = Odd(entry.Fields[2], null, random);
        }
        else if (field.IsRepeated)
        {
            var list = (IList)value;
            if (list.Count > 0 && random.Next(list.Count) is var at && random.Next(2) == 0)
            {
                list[at] = Odd(field, list[at], random);
            }
            else
            {
                list.Add(Odd(field, null, random));
            }
        }
        else
        {
            field.Accessor.SetValue(message, Odd(field, value, random));
        }
    }

    private static object Odd(FieldDescriptor field, object? old, Random random)
    {
        var number = Numbers[random.Next(Numbers.Length)];
        if (field.FieldType == FieldType.Message)
        {
            var inner = old as IMessage ?? field.MessageType.Parser.ParseFrom([]);
            Apply(inner, random);
            return inner;
        }

        return field.FieldType switch
        {
            FieldType.Bool => random.Next(2) == 0,
            FieldType.Double => number,
            FieldType.Int32 => (int)number,
            FieldType.Int64 => (long)number,
            FieldType.UInt32 => (uint)number,
            FieldType.UInt64 => (ulong)number,
            FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, random.Next(-1, field.EnumType.Values.Count + 1)),
            FieldType.Bytes => ByteString.CopyFrom(Damage.Bytes((old as ByteString)?.ToByteArray() ?? [], random)),
            FieldType.String => Texts[random.Next(Texts.Length)],
            var other => throw new NotSupportedException($"Add odd values for {other}."),
        };
    }
}
