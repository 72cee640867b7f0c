namespace CatEngine.Adaptive;

/// <summary>How the next item is chosen. Ties go to the item that the instrument lists first.</summary>
public enum Selection
{
    /// <summary>The most Fisher information at the current estimate, or at the prior's mean before any answer.</summary>
    FisherInformation,

    /// <summary>The questionnaire's order.</summary>
    FixedOrder,
}
