using CatEngine.Adaptive;
using CatEngine.Instruments;

namespace CatEngine.Sessions;

/// <summary>A session's test as it is stored.</summary>
/// <param name="InstrumentKey">The hash under which the instrument's file is stored.</param>
/// <param name="WordingKey">
/// The same for the wording. Null with no language, and in storage format 1, where the instrument's file holds it.
/// </param>
/// <param name="Design">The design's JSON.</param>
internal sealed record TestSetup(
    string InstrumentId,
    string InstrumentKey,
    string? WordingKey,
    string? Preset,
    string Design
)
{
    public static TestSetup Of(AdaptiveTest test, Translation? wording) =>
        new(test.Instrument.Id, test.Instrument.Document.Key, wording?.Document.Key, test.Preset, test.DesignText);
}
