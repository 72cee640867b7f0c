using CatEngine.V1;

namespace CatEngine.Tests.Operations;

public sealed class SameOnEveryServerTests
{
    [Theory]
    [InlineData("1")]
    [InlineData("0")]
    public async Task Mirrored_items_tie_and_the_first_wins_at_any_vector_width(string hasAvx)
    {
        using var folder = new ScratchFolder();
        var serve = ServerProcess.Dotnet("catengine.dll", ServerProcess.ServeArguments(folder["test.db"]));
        serve.Environment["DOTNET_EnableAVX"] = serve.Environment["DOTNET_EnableAVX2"] = hasAvx;
        using var server = await ServerProcess.StartAsync(serve);
        using var channel = server.Connect();
        var random = new Random(1);
        for (var bank = 0; bank < 20; bank++)
        {
            // Under a prior that is symmetric about 0, an item and its mirror image are worth exactly the same.
            var (slope, low) = (1 + random.NextDouble(), -random.NextDouble());
            TextbookItem[] items =
            [
                new("first", "grm", slope, [low, low + 0.7, low + 1.1]),
                new("mirror", "grm", slope, [-(low + 1.1), -(low + 0.7), -low]),
            ];
            var document = TextbookItem.Document(items, id: $"bank{bank}").ToJsonString();
            await new InstrumentService.InstrumentServiceClient(channel).RegisterInstrumentAsync(
                new() { Document = document }
            );
            foreach (var selection in Enum.GetValues<Selection>())
            {
                var step = await new ScoringService.ScoringServiceClient(channel).GetNextItemAsync(
                    new()
                    {
                        InstrumentId = $"bank{bank}",
                        Design = new() { Selection = selection },
                    }
                );
                Assert.Equal("first", step.NextItem.Id);
            }
        }
    }
}
