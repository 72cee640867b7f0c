using CatEngine.Instruments;

namespace CatEngine.Analysis.Data;

/// <summary>Columns of items that share their codes.</summary>
/// <param name="Columns">Such as FIRST:LAST. Null for every column that has no other use.</param>
/// <param name="Codes">Null where they are to be found from the file.</param>
/// <param name="RangeOption">The option that gives the codes, for use in a message.</param>
internal sealed record ColumnList(string? Columns, AnswerCodes? Codes, string RangeOption = "--coding LOW-HIGH");
