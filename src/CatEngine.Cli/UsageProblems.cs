using System.CommandLine;
using System.CommandLine.Parsing;
using CatEngine.Cli.Commands;
using CatEngine.Instruments;

namespace CatEngine.Cli;

/// <summary>Says what is wrong with a command line that cannot be parsed, and what was probably meant.</summary>
internal static class UsageProblems
{
    public static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var problem = UnknownCommand(parsed)
            ?? UnknownOption(parsed)
            ?? MissingArguments(parsed)
            ?? ExtraArgument(parsed)
            ?? string.Join('\n', parsed.Errors.Select(error => error.Message));
        var example = command is Subcommand one ? $"For example: catengine {one.Example}\n" : "";
        return $"{problem}\n{example}Add --help to see how the command is used.";
    }

    /// <summary>Returns text such as " Did you mean score?", or an empty string if no choice is close.</summary>
    public static string Suggestion(string typed, IEnumerable<string> choices)
    {
        typed = typed.ToLowerInvariant();
        var length = typed.TrimStart('-').Length;
        var maxDistance = length switch
        {
            < 5 => 1,
            < 8 => 2,
            _ => 3,
        };
        var nearest = choices
            .Select(choice => (Name: choice, Distance: Distance(choice)))
            .Where(choice => choice.Distance <= maxDistance)
            .GroupBy(choice => choice.Distance, choice => choice.Name)
            .MinBy(same => same.Key);
        return nearest is null ? "" : $" Did you mean {string.Join(" or ", nearest)}?";

        // Two letters swapped, or a word cut short, counts as one typing error.
        int Distance(string choice) =>
            choice != typed
            && (
                choice.Order().SequenceEqual(typed.Order())
                || (length > 2 && choice.StartsWith(typed, StringComparison.Ordinal))
            )
                ? 1
                : Fastenshtein.Levenshtein.Distance(typed, choice);
    }

    private static string? UnknownCommand(ParseResult parsed)
    {
        var commands = parsed.CommandResult.Command.Subcommands;
        if (commands.Count == 0)
        {
            return null;
        }

        var choices = $"The commands are: {string.Join(", ", commands.Select(command => command.Name))}.";
        if (parsed.UnmatchedTokens is not [var typed, ..] || typed.StartsWith('-'))
        {
            return $"A command must come first. {choices}";
        }

        var nested = commands
            .SelectMany(group => group.Subcommands.Where(one => one.Name == typed).Select(_ => $"{group.Name} {typed}"))
            .ToList();
        var suggestion =
            nested.Count > 0
                ? $" Did you mean {string.Join(" or ", nested)}?"
                : Suggestion(typed, commands.Select(command => command.Name));
        return $"There is no command {Problem.Quote(typed)}.{(suggestion.Length > 0 ? suggestion : $" {choices}")}";
    }

    private static string? UnknownOption(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var typed = parsed
            .UnmatchedTokens.Concat(Given(parsed))
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?.Split('=')[0];
        return typed is null
            ? null
            : $"{command.Name} has no option {typed}."
                + Suggestion(typed, command.Options.Select(option => option.Name));
    }

    private static string? MissingArguments(ParseResult parsed)
    {
        var arguments = parsed.CommandResult.Command.Arguments;
        var given = Given(parsed);

        // "score answers.csv" lacks its first argument, not its second.
        var lacksInstrument =
            arguments is [{ Name: "INSTRUMENT" }, _]
            && given is [var only]
            && !Library.IsBuiltIn(only)
            && Path.GetExtension(only) is not (".json" or "");
        var missing = lacksInstrument
            ? [arguments[0]]
            : arguments.Skip(given.Count).Where(argument => argument.Arity.MinimumNumberOfValues > 0).ToList();
        return missing.Count == 0
            ? null
            : string.Join('\n', missing.Select(argument => $"{argument.Name} is missing. {argument.Description}"));
    }

    private static string? ExtraArgument(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens is not [var extra, ..])
        {
            return null;
        }

        var instrument = Given(parsed).Concat(parsed.UnmatchedTokens).FirstOrDefault(Library.IsBuiltIn);
        var remedy =
            instrument is not null && command.Options.Any(option => option.Name == "--instrument")
                ? $"Name the instrument with --instrument {instrument}."
                : "Put quotation marks around a value that has spaces, and repeat an option for each of its values.";
        var takes =
            command.Arguments.Count == 0
                ? "options"
                : string.Join(' ', command.Arguments.Select(argument => argument.Name));
        return $"{Problem.Quote(extra)} is one argument too many: {command.Name} takes only {takes}. {remedy}";
    }

    private static List<string> Given(ParseResult parsed) =>
        [
            .. parsed
                .CommandResult.Children.OfType<ArgumentResult>()
                .SelectMany(result => result.Tokens)
                .Select(token => token.Value),
        ];
}
