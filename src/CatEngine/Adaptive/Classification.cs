namespace CatEngine.Adaptive;

/// <summary>A rule that stops a test once the respondent is likely enough to be on one side of a cut score.</summary>
/// <param name="CutScore">On the theta metric.</param>
/// <param name="Probability">Above 0.5 and below 1.</param>
public sealed record Classification(double CutScore, double Probability);
