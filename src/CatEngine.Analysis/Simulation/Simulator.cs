using CatEngine.Adaptive;
using CatEngine.Instruments.Json;
using CatEngine.Scoring;

namespace CatEngine.Analysis.Simulation;

/// <summary>Runs a design on every respondent, by the same steps as a session.</summary>
internal static class Simulator
{
    private const int BandsEachSide = 9;

    public static DesignResult Run(string name, AdaptiveTest test, Respondents respondents, Workers workers)
    {
        var pieces = workers.MapRanges(respondents.Count, (start, end) => RunPiece(test, respondents, start, end));
        var bands = Enumerable
            .Range(0, 2 * BandsEachSide + 1)
            .Select(band => pieces.Aggregate(new Tally(), (sum, piece) => sum.Add(piece.Bands[band])))
            .ToList();
        var hasThreshold = test.Design.SemThreshold > 0;
        return new DesignResult(bands.Aggregate(new Tally(), (sum, band) => sum.Add(band)).Result(hasThreshold))
        {
            Name = name,
            Design = DesignJson.Write(test.Design with { Seed = null }),
            ByTheta = [.. bands.Select(band => band.Result(hasThreshold)).Where(band => band.Respondents > 0)],
            Lengths = [.. Shares(piece => piece.Lengths).Reverse().SkipWhile(share => share == 0).Reverse()],
            Exposure = test
                .Instrument.Items.Select(item => item.Id)
                .Zip(Shares(piece => piece.Exposure))
                .ToDictionary(),
            StopReasons = Enum.GetValues<StopReason>()
                .Select(JsonField.NameOf)
                .Zip(Shares(piece => piece.Reasons))
                .Where(reason => reason.Second > 0)
                .ToDictionary(),
        };

        IEnumerable<double> Shares(Func<Piece, int[]> counts) =>
            counts(pieces[0])
                .Select((_, index) => (double)pieces.Sum(piece => counts(piece)[index]) / respondents.Count);
    }

    private static Piece RunPiece(AdaptiveTest test, Respondents respondents, int start, int end)
    {
        var (itemCount, prior) = (test.Instrument.Items.Count, test.Instrument.Prior);
        var piece = new Piece(
            [.. Enumerable.Range(0, 2 * BandsEachSide + 1).Select(_ => new Tally())],
            new int[itemCount + 1],
            new int[itemCount],
            new int[Enum.GetValues<StopReason>().Length]
        );
        var progress = test.Begin();
        var opening = progress.Step();
        for (var person = start; person < end; person++)
        {
            var theta = respondents.ThetaOf(person);
            progress.Reset(respondents.SeedOf(person));
            var step = test.Rules.AmongBest == 1 ? opening : progress.Step();
            for (; step.NextItem is { Index: var item }; step = progress.Step())
            {
                progress.Record(new Answer(item, respondents.AnswerOf(person, theta, item)));
                piece.Exposure[item]++;
            }

            var band = (int)Math.Clamp(Math.Round(2 * (theta - prior.Mean) / prior.Sd), -BandsEachSide, BandsEachSide);
            piece.Bands[band + BandsEachSide].Add(step, progress.Asked, theta);
            piece.Lengths[progress.Asked]++;
            piece.Reasons[(int)step.StopReason!.Value]++;
        }

        return piece;
    }

    private sealed record Piece(Tally[] Bands, int[] Lengths, int[] Exposure, int[] Reasons);
}
