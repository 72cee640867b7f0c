namespace CatEngine.Scoring;

/// <summary>How theta is estimated.</summary>
public enum EstimationMethod
{
    /// <summary>The posterior's mean, with its standard deviation as the SEM.</summary>
    Eap,

    /// <summary>The posterior's mean and standard deviation, given only the raw sum.</summary>
    EapFromSum,

    /// <summary>The posterior's mode. The SEM is 1 / √(information + 1 / the prior's variance).</summary>
    Map,

    /// <summary>Warm's (1989) weighted likelihood, which uses no prior. The SEM is 1 / √information.</summary>
    Wle,
}
