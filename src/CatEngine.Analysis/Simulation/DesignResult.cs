using System.Text.Json.Nodes;

namespace CatEngine.Analysis.Simulation;

/// <summary>Everything measured of one design.</summary>
internal sealed record DesignResult : Performance
{
    public DesignResult(Performance overall)
        : base(overall) { }

    public required string Name { get; init; }

    public required JsonObject Design { get; init; }

    public required SumPerformance Sum { get; init; }

    /// <summary>By column of the replayed file, then by its value.</summary>
    public required IReadOnlyDictionary<string, Dictionary<string, SumPerformance>> SumByGroup { get; init; }

    /// <summary>The share of tests of each length, from 0 items.</summary>
    public required IReadOnlyList<double> Lengths { get; init; }

    /// <summary>Results in bands of the reference theta, half a prior SD wide. Empty bands are left out.</summary>
    public required IReadOnlyList<Performance> ByTheta { get; init; }

    /// <summary>The share of tests that asked each item.</summary>
    public required IReadOnlyDictionary<string, double> Exposure { get; init; }

    public required IReadOnlyDictionary<string, double> StopReasons { get; init; }
}
