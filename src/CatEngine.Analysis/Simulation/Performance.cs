namespace CatEngine.Analysis.Simulation;

/// <summary>How a design did on some respondents, against their true theta or their full form's.</summary>
/// <param name="MeanTheta">The mean of the reference theta.</param>
/// <param name="Coverage">The share whose 95% interval holds the reference.</param>
internal record Performance(
    int Respondents,
    double MeanTheta,
    double MeanItems,
    double SdItems,
    double ShareMeetingThreshold,
    double MeanSem,
    double Bias,
    double Rmse,
    double Correlation,
    double Coverage
);
