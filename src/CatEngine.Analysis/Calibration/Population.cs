using CatEngine.Analysis.Data;
using CatEngine.Irt;

namespace CatEngine.Analysis.Calibration;

internal static class Population
{
    private const int MostCycles = 2000;

    /// <summary>
    /// The normal distribution of theta that makes the answers likeliest, for items whose models are known. People at
    /// the floor or the ceiling count in full, although they have no finite estimate of their own.
    /// </summary>
    public static Prior Fit(ResponseMatrix answers, IReadOnlyList<ItemModel> models, Workers workers)
    {
        var model = new MarginalModel(answers, ModelKind.Graded, models);
        var patterns = new Patterns(answers);
        var points = MarginalModel.Points(answers.ItemCount > 30 ? 240 : 120);
        var at = model.Start;
        for (var (cycle, change) = (0, 1.0); cycle < MostCycles && change > 1e-5 && patterns.People > 0; cycle++)
        {
            var fitted = model.PopulationOf(model.Step(at, patterns, points, workers.Quiet).Next);
            double[] next = [Math.Clamp(fitted.Sd, 0.05, 10), Math.Clamp(fitted.Mean, -20, 20)];
            (change, at) = (Math.Max(Math.Abs(next[0] - at[0]), Math.Abs(next[1] - at[1])), next);
        }

        return model.PopulationOf(at);
    }
}
