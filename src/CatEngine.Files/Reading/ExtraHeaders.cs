namespace CatEngine.Files.Reading;

/// <summary>Recognises the rows that survey tools put between the header and the data.</summary>
internal static class ExtraHeaders
{
    /// <summary>Qualtrics' third header row, which has {"ImportId":"QID1"} in each cell.</summary>
    public static bool HoldsImportIds(TableRow row) =>
        row.Filled.Count(cell => cell.StartsWith('{') && cell.Contains("ImportId", StringComparison.Ordinal)) * 2
        > row.Filled.Count();

    /// <summary>Whether a row just below the header gives the columns' longer names or the questions' text.</summary>
    public static bool HoldsLabels(TableRow row, string[] header, IReadOnlyList<TableRow> below)
    {
        if (row.Filled.Any(cell => cell.AsSpan().Clean().TryNumber(out _)))
        {
            return false;
        }

        var filled = Enumerable.Range(0, header.Length).Where(column => Cells.Key(row[column]).Length > 0).ToList();
        var echoes = filled.Count(column => Cells.Key(row[column]) == Cells.Key(header[column]));
        var isSurveyMonkey = filled.Count(column => row[column].Trim() == "Response") * 2 > filled.Count;
        if (echoes >= 2 || isSurveyMonkey)
        {
            return true;
        }

        // A patient who refused every question has the same word in each cell. Labels all differ.
        var aboveNumbers = filled
            .Where(column =>
                below.Any(data => data[column].AsSpan().Clean().TryNumber(out _))
                && below.All(data => IsNumberOrMissing(data[column].AsSpan().Clean()))
            )
            .Select(column => row[column].Trim())
            .ToList();
        return aboveNumbers.Count > 5 && aboveNumbers.Distinct().Count() == aboveNumbers.Count;
    }

    private static bool IsNumberOrMissing(ReadOnlySpan<char> cell) => cell.IsMissing() || cell.TryNumber(out _);
}
