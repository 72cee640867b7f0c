namespace CatEngine.Analysis.Calibration;

/// <summary>A model that can be fitted, under its name in instrument files.</summary>
internal sealed record ModelKind(string Name, string Title, bool IsGraded, bool HasSlopes)
{
    public static ModelKind Graded { get; } = new("grm", "graded response model", true, true);

    public static IReadOnlyList<ModelKind> All { get; } =
    [
        Graded,
        new("gpcm", "generalised partial credit model", false, true),
        new("pcm", "partial credit model", false, false),
        new("2pl", "two-parameter logistic model", true, true),
    ];
}
