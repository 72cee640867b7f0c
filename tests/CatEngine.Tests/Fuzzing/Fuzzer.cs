namespace CatEngine.Tests.Fuzzing;

/// <summary>Tries seeded random inputs. For a longer run, set FUZZ_ROUNDS and FUZZ_SEED.</summary>
internal static class Fuzzer
{
    /// <param name="isAccepted">Returns false for a proper refusal, and throws on anything else.</param>
    /// <param name="share">The share of the rounds to run, for inputs that are slow to try.</param>
    public static async Task RunAsync<T>(
        Func<Random, T> make,
        Func<T, Task<bool>> isAccepted,
        Func<T, string> show,
        double share = 1
    )
    {
        var (rounds, seed) = ((int)(share * Setting("FUZZ_ROUNDS", 1500)), Setting("FUZZ_SEED", 1));
        var random = new Random(seed);
        var accepted = 0;
        for (var round = 0; round < rounds; round++)
        {
            var input = make(random);
            var error = await Record.ExceptionAsync(async () =>
                accepted += await isAccepted(input).WaitAsync(TimeSpan.FromMinutes(1)) ? 1 : 0
            );
            if (error is not null)
            {
                Assert.Fail($"Seed {seed}, round {round}: {error.Message}\n{show(input)}");
            }
        }

        // Otherwise the damage was too heavy, or too light, to have tested much.
        Assert.InRange(accepted, rounds / 50, rounds * 9 / 10);
    }

    private static int Setting(string name, int otherwise) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : otherwise;
}
