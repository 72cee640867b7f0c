using CatEngine.Scoring;

namespace CatEngine.Adaptive.Stopping;

/// <summary>What a stop rule may look at.</summary>
/// <param name="Asked">Items answered or skipped.</param>
/// <param name="LastAnswer">Has no meaning before the first item is asked.</param>
/// <param name="Sem">NaN before the first answer, and for a fixed form.</param>
/// <param name="SemBeforeLastAnswer">NaN before the second answer, and where no rule needs it.</param>
/// <param name="ProbabilityAboveCut">NaN without an estimate or a cut score.</param>
internal readonly record struct TestStatus(
    int Asked,
    Answer LastAnswer,
    double Sem,
    double SemBeforeLastAnswer,
    double ProbabilityAboveCut,
    Candidates Candidates
);
