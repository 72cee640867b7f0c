namespace CatEngine;

/// <summary>An instrument, a design or a set of answers was refused. Holds every problem that was found.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>A check of a long list stops at this many problems, so that a bad request costs little.</summary>
    internal const int MaxFound = 1000;

    private const int MaxProblems = 100;

    internal InvalidInputException(IReadOnlyList<Problem> problems)
        : base(
            string.Join('\n', problems.Take(MaxProblems))
                + (problems.Count > MaxProblems ? $"\n... and {problems.Count - MaxProblems} more." : "")
        )
    {
        Problems = problems;
    }

    internal InvalidInputException(string field, string message)
        : this([new Problem(field, message)]) { }

    /// <summary>The problems that were found. There is always at least one.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    internal static void ThrowIfAny(IReadOnlyList<Problem>? problems)
    {
        if (problems is { Count: > 0 })
        {
            throw new InvalidInputException(problems);
        }
    }

    /// <summary>Returns the same problems, as those of a part of a larger input.</summary>
    internal InvalidInputException Under(string field) =>
        new([.. Problems.Select(one => one with { Field = $"{field}.{one.Field}".TrimEnd('.') })]);
}
