namespace CatEngine.Files.Reading;

/// <summary>What a user may say about a file. Whatever is left out is found from the file itself.</summary>
internal sealed record TableOptions
{
    public const int MaxColumns = 10_000;
    public const int MaxRowLength = 1 << 20;

    public string? Sheet { get; init; }

    public string? Delimiter { get; init; }

    public string? Encoding { get; init; }

    /// <summary>Each COLUMN=VALUE. A row must meet one condition of every column named.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>The most that a zip or a workbook may unpack to. Plain files may be of any size.</summary>
    public long MaxUnpackedBytes { get; init; } = 1 << 30;
}
