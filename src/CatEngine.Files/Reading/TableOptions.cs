namespace CatEngine.Files.Reading;

/// <summary>What a user may say about a file. Whatever is left out is found from the file itself.</summary>
internal sealed record TableOptions
{
    public const int MaxColumns = 10_000;
    public const int MaxRowLength = 1 << 20;

    public string? Sheet { get; init; }

    /// <summary>
    /// Ranks a sheet by its name. Below 0, it is read only if there is no other. Above 0, it wins a tie.
    /// </summary>
    public Func<string, int> SheetRank { get; init; } = _ => 0;

    public string? Delimiter { get; init; }

    public string? Encoding { get; init; }

    /// <summary>Each COLUMN=VALUE. A row must meet one condition of every column named.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>For a long table, which has a row for each answer: the column that names the item.</summary>
    public string? ItemColumn { get; init; }

    /// <summary>For a long table: the column that holds the answer.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>For a long table: the columns that tell one completed form from another.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    public bool IsLong => ItemColumn is not null || ValueColumn is not null || By.Count > 0;

    /// <summary>The most that a zip or a workbook may unpack to. Plain files may be of any size.</summary>
    public long MaxUnpackedBytes { get; init; } = 1 << 30;
}
