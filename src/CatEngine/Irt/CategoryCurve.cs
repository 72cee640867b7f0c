namespace CatEngine.Irt;

/// <summary>A category's probability at one theta, with the first and second derivatives of its logarithm.</summary>
internal readonly record struct CategoryCurve(double Probability, double LogSlope, double LogCurvature);
