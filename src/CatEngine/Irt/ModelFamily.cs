namespace CatEngine.Irt;

/// <summary>The formula that an item's parameters belong to.</summary>
public enum ModelFamily
{
    /// <summary>Samejima's graded response model.</summary>
    Graded,

    /// <summary>
    /// The generalised partial credit model, which with a slope of 1 is the Rasch partial credit model.
    /// </summary>
    PartialCredit,

    /// <summary>The logistic model for two answers, with one to four parameters.</summary>
    Dichotomous,
}
