using CatEngine.Adaptive;
using CatEngine.Instruments;
using CatEngine.Scoring;

namespace CatEngine.Sessions.Reporting;

/// <summary>Joins a stored theta and SEM to the priors that they were computed with.</summary>
internal static class StoredEstimates
{
    public static Estimate? EstimateOf(this InstrumentOutline instrument, Outcome outcome, Design design) =>
        outcome.Estimate is var (theta, sem)
            ? instrument.EstimateOf(new FinalScores.PlainEstimate(EstimationMethod.Eap, theta, sem), design)
            : null;

    public static Estimate EstimateOf(
        this InstrumentOutline instrument,
        FinalScores.PlainEstimate stored,
        Design design
    ) =>
        new(
            stored.Theta,
            stored.Sem,
            instrument.Prior.Sd,
            stored.Method,
            stored.Method == EstimationMethod.Wle ? null : design.Prior ?? instrument.Prior
        );
}
