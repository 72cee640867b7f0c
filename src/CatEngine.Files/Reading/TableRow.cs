using CatEngine.Files.Reading.Workbooks;

namespace CatEngine.Files.Reading;

/// <summary>A row that is held in memory.</summary>
/// <param name="Number">As a spreadsheet numbers it, from 1.</param>
/// <param name="WorkbookCells">The same cells with their types and formats. Null for a text file.</param>
/// <param name="NumbersByColumn">For a row gathered from a long table: the row that each cell came from.</param>
internal sealed record TableRow(
    int Number,
    string[] Cells,
    WorkbookCell[]? WorkbookCells = null,
    int[]? NumbersByColumn = null
)
{
    public IEnumerable<string> Filled => Cells.Where(cell => !cell.AsSpan().Clean().IsEmpty);

    /// <summary>Empty past the row's end.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
