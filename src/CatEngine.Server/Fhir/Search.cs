using System.Text.RegularExpressions;
using CatEngine.Instruments;
using Hl7.Fhir.Model;
using Microsoft.Extensions.Primitives;

namespace CatEngine.Server.Fhir;

/// <summary>A search for Questionnaires. Each parameter is applied or refused.</summary>
internal static partial class Search
{
    public static readonly (string Name, SearchParamType Type)[] Parameters =
    [
        ("_id", SearchParamType.Token),
        ("url", SearchParamType.Uri),
        ("version", SearchParamType.Token),
        ("title", SearchParamType.String),
        ("status", SearchParamType.Token),
    ];

    /// <param name="root">This server's FHIR address.</param>
    /// <exception cref="InvalidInputException">A parameter is not supported.</exception>
    public static Bundle Run(
        IEnumerable<Instrument> all,
        IEnumerable<KeyValuePair<string, StringValues>> given,
        string root
    )
    {
        // FHIR says to pass over a parameter with no value.
        var query = given
            .SelectMany(pair => pair.Value, (pair, value) => KeyValuePair.Create(pair.Key, value))
            .Where(pair => pair.Value is { Length: > 0 })
            .ToList();
        var tests = query
            .Where(pair => !OnlyShapesReply(pair.Key, pair.Value!))
            .Select(pair => TestOf(pair.Key, pair.Value!))
            .ToList();
        var found = all.Where(instrument => tests.TrueForAll(test => test(instrument))).ToList();
        var offset = NumberIn(query, "_offset") ?? 0;
        var count = query.Contains(new("_summary", "count")) ? 0 : NumberIn(query, "_count") ?? found.Count;
        var address = $"{root}/Questionnaire";
        var bundle = new Bundle
        {
            Type = Bundle.BundleType.Searchset,
            Total = found.Count,
            Link = [new() { Relation = "self", Url = address + QueryString.Create(query) }],
            Entry =
            [
                .. found
                    .Skip(offset)
                    .Take(count)
                    .Select(one => new Bundle.EntryComponent
                    {
                        FullUrl = $"{address}/{one.FhirId()}",
                        Resource = one.ToQuestionnaire(root),
                        Search = new() { Mode = Bundle.SearchEntryMode.Match },
                    }),
            ],
        };
        if (count > 0 && count < found.Count - offset)
        {
            var next = query.Where(pair => pair.Key != "_offset").Append(new("_offset", $"{offset + count}"));
            bundle.Link.Add(new() { Relation = "next", Url = address + QueryString.Create(next) });
        }

        return bundle;
    }

    /// <summary>
    /// A server may give more elements than were asked for, and these Questionnaires have no items to leave out.
    /// </summary>
    private static bool OnlyShapesReply(string name, string value) =>
        name is "_count" or "_offset" or "_summary" or "_elements" or "_pretty" or "_total"
        || (name == "_format" && value.Contains("json", StringComparison.OrdinalIgnoreCase));

    private static int? NumberIn(List<KeyValuePair<string, string?>> query, string name) =>
        query.FindAll(pair => pair.Key == name) switch
        {
            [] => null,
            [var only] when int.TryParse(only.Value, out var number) && number >= 0 => number,
            _ => throw new InvalidInputException(name, $"give {name} once, as a whole number from 0."),
        };

    private static Func<Instrument, bool> TestOf(string name, string values)
    {
        Func<Instrument, string, bool> matches = name switch
        {
            "_id" => (one, wanted) => wanted == one.FhirId(),
            "url" => (one, wanted) => wanted == one.Url() || wanted == $"{one.Url()}|{one.Version}",
            "version" => (one, wanted) => wanted == one.Version,
            "status" => (_, wanted) => wanted is "active" or "http://hl7.org/fhir/publication-status|active",
            "title" => (one, wanted) => one.Title.StartsWith(wanted, StringComparison.OrdinalIgnoreCase),
            "title:contains" => (one, wanted) => one.Title.Contains(wanted, StringComparison.OrdinalIgnoreCase),
            "title:exact" => (one, wanted) => one.Title == wanted,
            _ => throw new InvalidInputException(
                "",
                $"the search parameter {Problem.Quote(name)} is not supported. Use: "
                    + $"{Problem.List(Parameters.Select(one => one.Name))}, title:exact, title:contains or _count."
            ),
        };
        var choices = Choice().Matches(values).Select(choice => Escape().Replace(choice.Value, "$1")).ToList();
        return instrument => choices.Exists(wanted => matches(instrument, wanted));
    }

    [GeneratedRegex(@"(?:\\.|[^,])+")]
    private static partial Regex Choice();

    [GeneratedRegex(@"\\([,|$\\])")]
    private static partial Regex Escape();
}
