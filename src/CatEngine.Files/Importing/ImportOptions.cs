using CatEngine.Files.Reading;
using CatEngine.Instruments;
using CatEngine.Irt;

namespace CatEngine.Files.Importing;

/// <summary>What a parameter table does not say about its bank.</summary>
internal sealed record ImportOptions(string Id)
{
    public TableOptions Table { get; init; } = new();

    /// <summary>For rows that name no model of their own.</summary>
    public string? Model { get; init; }

    /// <summary>The constant D.</summary>
    public double Scaling { get; init; } = 1;

    /// <summary>By default 0, or 1 for a table in PROMIS's layout, whose answers count from 1.</summary>
    public int? FirstCode { get; init; }

    /// <summary>Ids of the items whose codes fall as theta rises.</summary>
    public IReadOnlyList<string> Reversed { get; init; } = [];

    public string? Title { get; init; }

    public Direction Direction { get; init; }

    public Prior Prior { get; init; } = Prior.StandardNormal;
}
