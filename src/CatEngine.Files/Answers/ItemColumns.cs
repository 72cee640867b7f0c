namespace CatEngine.Files.Answers;

/// <summary>One set of an instrument's items in a file, such as those asked before surgery.</summary>
/// <param name="Prefix">What the columns' names start with, as the file writes it.</param>
/// <param name="ByItem">Each item's column, or <see cref="Absent"/>.</param>
internal sealed record ItemColumns(string Prefix, int[] ByItem)
{
    public const int Absent = -1;
}
