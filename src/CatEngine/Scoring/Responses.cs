using CatEngine.Instruments;

namespace CatEngine.Scoring;

/// <summary>Checks what callers say about items and answers against an instrument.</summary>
internal static class Responses
{
    /// <exception cref="InvalidInputException">An item is unknown or repeated, or a value is out of range.</exception>
    public static Answer[] Check(this Instrument instrument, IReadOnlyList<Response> responses)
    {
        var answers = new Answer[responses.Count];
        Span<bool> seen = stackalloc bool[instrument.Items.Count];
        List<Problem>? problems = null;
        for (var i = 0; i < answers.Length; i++)
        {
            var problem = instrument.TryCheck(responses[i], out answers[i]);
            if (problem is null && seen[answers[i].Item])
            {
                problem = new("itemId", $"\"{responses[i].ItemId}\" is given twice. Give each item once.");
            }

            if (problem is null)
            {
                seen[answers[i].Item] = true;
            }
            else
            {
                (problems ??= []).Add(problem with { Field = $"responses[{i}].{problem.Field}" });
            }
        }

        InvalidInputException.ThrowIfAny(problems);
        return answers;
    }

    public static Problem? TryCheck(this Instrument instrument, Response response, out Answer answer)
    {
        answer = default;
        if (instrument.FindItem(response.ItemId) is not { } item)
        {
            return new("itemId", instrument.NoSuchItem(response.ItemId));
        }

        answer = new(
            item.Index,
            response.Value is { } value && item.Codes.CategoryOf(value) is >= 0 and var option
                ? item.Scoring[option]
                : Answer.None
        );
        return answer.IsSkip && response.Value is not null
            ? new(
                "value",
                $"{response.Value} is outside {item.Codes}, the answers to \"{item.Id}\". "
                    + "To leave the item unanswered, skip it."
            )
            : null;
    }

    /// <summary>Marks the named items, by position, and reports the names that are no item's.</summary>
    public static bool[] Mark(
        this Instrument instrument,
        IReadOnlyList<string> itemIds,
        string field,
        List<Problem> problems
    )
    {
        var marked = new bool[instrument.Items.Count];
        for (var i = 0; i < itemIds.Count; i++)
        {
            if (instrument.FindItem(itemIds[i]) is { } item)
            {
                marked[item.Index] = true;
            }
            else
            {
                problems.Add(new($"{field}[{i}]", instrument.NoSuchItem(itemIds[i])));
            }
        }

        return marked;
    }

    public static string NoSuchItem(this Instrument instrument, string? itemId) =>
        (string.IsNullOrEmpty(itemId) ? "no item is named" : $"{instrument.Id} has no item {Problem.Quote(itemId)}")
        + $". Use one of: {Problem.List(instrument.Items.Select(item => item.Id))}.";
}
