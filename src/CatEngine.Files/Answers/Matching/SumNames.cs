using CatEngine.Instruments;

namespace CatEngine.Files.Answers.Matching;

internal static class SumNames
{
    /// <summary>Names that can only mean the raw sum. A fixed form's "score" is more often its 0-100 result.</summary>
    public static string[] For(Instrument instrument) =>
        [
            .. from name in (string[])["sum", "sum score", "raw", "raw score", "raw sum", "total", "total score"]
            from prefix in (string[])["", instrument.Id]
            select prefix + name,
            .. instrument.IsFixedForm || instrument.Files.Codings.Count == 0
                ? []
                : (string[])[instrument.Id, $"{instrument.Id} score", instrument.Title, "score"],
        ];
}
