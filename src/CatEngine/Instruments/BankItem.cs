using CatEngine.Irt;

namespace CatEngine.Instruments;

/// <summary>An item for <see cref="Instrument.FromItems"/>.</summary>
public sealed class BankItem
{
    /// <param name="id">Up to 64 of A-Z, a-z, 0-9, '_', '-' and '.', starting with a letter or digit.</param>
    /// <param name="parameters">The item's parameters, which also set the number of answers.</param>
    /// <param name="firstCode">
    /// The code of the answer at the lowest theta, often 0 or 1. The others count up from it.
    /// </param>
    public BankItem(string id, ItemParameters parameters, int firstCode)
    {
        ArgumentNullException.ThrowIfNull(id);
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstCode, AnswerCodes.MaxMagnitude);
        (Id, Parameters, FirstCode) = (id, parameters, firstCode);
    }

    /// <summary>The item's topic, which is its id unless given.</summary>
    public string? Label { get; init; }

    internal string Id { get; }

    internal ItemParameters Parameters { get; }

    internal int FirstCode { get; }
}
