namespace CatEngine.Conversion;

/// <param name="Score">On the target scale.</param>
/// <param name="ReferenceMetric">Of the score that was converted, as is <paramref name="Logit"/>.</param>
/// <param name="Clamped">Whether it lies beyond the target's range, so that the result is only the nearest end.</param>
/// <param name="RoundedTo">
/// Where the input was no score that its scale can take, the nearest one, which was used.
/// </param>
internal readonly record struct ConvertedScore(
    double Score,
    double ReferenceMetric,
    double Logit,
    bool Clamped,
    double? RoundedTo
);
