namespace CatEngine.Adaptive;

/// <summary>A rule that stops a test once the respondent is likely enough to be on one side of a cut score.</summary>
/// <param name="CutScore">The cut score, on the theta metric.</param>
/// <param name="Probability">The probability needed to stop: above 0.5 and below 1.</param>
public sealed record Classification(double CutScore, double Probability);
