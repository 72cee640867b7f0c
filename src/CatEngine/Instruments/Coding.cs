namespace CatEngine.Instruments;

/// <summary>Another way in which files number an instrument's answers, the same for every item.</summary>
internal sealed record Coding(AnswerCodes Codes, string Description);
