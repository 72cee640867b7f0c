namespace CatEngine.Instruments;

/// <summary>What an instrument says about itself.</summary>
/// <param name="Continues">Earlier versions that this one only adds to, so that their tests can go on with it.</param>
internal sealed record InstrumentHeader(
    string Id,
    string Title,
    string Description,
    string Source,
    string Licence,
    Direction Direction,
    IReadOnlyList<string> Continues
);
