using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers;

/// <summary>What means "no value" in a file: the usual marks, the instrument's codes and the user's own.</summary>
internal sealed class MissingMarks(IEnumerable<int> codes, IReadOnlyList<string> given)
{
    private readonly string[] marks = [.. codes.Select(code => $"{code}"), .. given.Select(mark => mark.Trim())];

    public bool Include(ReadOnlySpan<char> cleaned) => cleaned.IsMissing() || RowFilter.IsAnyOf(cleaned, marks);
}
