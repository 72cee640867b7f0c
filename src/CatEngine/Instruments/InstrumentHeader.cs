namespace CatEngine.Instruments;

/// <summary>What an instrument says about itself.</summary>
internal sealed record InstrumentHeader(
    string Id,
    string Title,
    string Description,
    string Source,
    string Licence,
    Direction Direction
);
