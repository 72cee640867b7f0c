namespace CatEngine.Server.Exports;

/// <summary>What an export has a row for.</summary>
internal enum ExportedTable
{
    Scores,
    Answers,
    Sessions,
    Events,
}
