using CatEngine.Files.Writing;
using CatEngine.Sessions;

namespace CatEngine.Server.Exports;

/// <summary>What to export, and how. The proto says what each choice means.</summary>
internal sealed record ExportJob(ExportedTable Table, SessionFilter Filter, TableFormat Format)
{
    public string? Baseline { get; init; }

    /// <summary>first, last or null.</summary>
    public string? Repeats { get; init; }

    public string? StudyId { get; init; }

    /// <summary>The sponsor's table.</summary>
    public byte[]? Codes { get; init; }

    public string? Language { get; init; }

    /// <summary>Whether nothing of it can be sent before its last row.</summary>
    public bool IsWrittenAtEnd =>
        Format is TableFormat.Xlsx or TableFormat.Xpt || (Table, Format) is (ExportedTable.Qs, TableFormat.Json);

    /// <exception cref="InvalidInputException">The choices do not suit the table.</exception>
    public void Check()
    {
        Filter.Check();
        var (isQs, isOfWide) = (
            Table == ExportedTable.Qs,
            Table is ExportedTable.Wide or ExportedTable.Codebook or ExportedTable.Redcap
        );
        List<Problem> problems = [];
        problems.Require(
            Table != ExportedTable.Scores || Filter.InstrumentId is not null,
            "instrumentId",
            "is missing. The scores have a column for each item of one instrument."
        );
        problems.Require(
            isQs == (StudyId is not null),
            "studyId",
            isQs
                ? "is missing. Give the sponsor's id for the study, which fills STUDYID."
                : "is for qs. To choose a study's sessions, give the label study=ID."
        );
        problems.Require(
            isQs ? Format is TableFormat.Json or TableFormat.Xpt or TableFormat.Csv : Format != TableFormat.Xpt,
            "format",
            isQs ? "qs is json, xpt or csv." : "only qs can be SAS transport."
        );
        problems.Require(
            Table != ExportedTable.Fhir || Format == TableFormat.Jsonl,
            "format",
            "fhir is jsonl, with a resource on each line."
        );
        problems.Require(
            Table != ExportedTable.Redcap || Format == TableFormat.Csv,
            "format",
            "a REDCap data dictionary is csv."
        );
        problems.Require(
            Repeats is null || (isOfWide && Repeats is "first" or "last"),
            "repeats",
            "is first or last, for wide and its codebooks."
        );
        problems.Require(Baseline is null || isOfWide || isQs, "baseline", "is for wide, its codebooks and qs.");
        problems.Require(Codes is null || isQs || Table == ExportedTable.Items, "codes", "is for qs and items.");
        problems.Require(
            Language is null || isQs || Table is ExportedTable.Codebook or ExportedTable.Items,
            "language",
            "is for qs, items and codebook."
        );
        SessionTags.CheckText("studyId", StudyId, SessionTags.MaxNameLength, problems);
        InvalidInputException.ThrowIfAny(problems);
    }
}
