using System.Text.Json;

namespace CatEngine.Cli;

/// <summary>The command line itself is at fault, whatever the data.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>For the engine's checks of what came from options: each field is reported as its option.</summary>
    public static T From<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InvalidInputException error)
        {
            throw new UsageException(
                string.Join(
                    '\n',
                    error.Problems.Select(problem =>
                        $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(problem.Field.Split('[')[0])}: "
                        + $"{problem.Message}"
                    )
                )
            );
        }
    }
}
