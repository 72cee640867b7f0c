using CatEngine.Files.Answers.Codings;
using CatEngine.Files.Reading;

namespace CatEngine.Files.Answers.Matching;

/// <summary>
/// Finds the hip rows among a knee file's, or the knee rows among a hip file's: by a column that names the joint, or
/// by answers to the items that only the other questionnaire has.
/// </summary>
/// <param name="columnsWereNamed">Whether the user has said which columns hold the items.</param>
internal sealed class OtherJointRows(
    Table table,
    KnownForm form,
    ItemColumns set,
    CellDecoder decoder,
    bool columnsWereNamed
)
{
    private readonly JointColumns marks = new(table, form.Joint, form.Id);

    /// <summary>Why the current row gets no score, if it may be the other joint's.</summary>
    public string? ProblemWithRow()
    {
        if (marks.ProblemWithRow() is { } marked)
        {
            return marked;
        }

        var (own, other) = (form.Joint.Name, form.Joint.Other.Name);
        if (FirstAnswered(set.OtherJointColumns) is not { } otherJointColumn)
        {
            return null;
        }

        if (FirstAnswered(set.OwnJointColumns) is null)
        {
            return $"{table.Place(otherJointColumn)}: this {other} item is answered and no item of {own}s alone is, "
                + $"so it is a {other} row, and {form.Id} is for {own}s.";
        }

        return marks.MarkOwnJoint || columnsWereNamed
            ? null
            : $"{table.Place(otherJointColumn)}: both {other} and {own} items are answered, so the others could be "
                + "about either joint. Add a column \"joint\" that says which.";
    }

    private int? FirstAnswered(IReadOnlyList<int> columns)
    {
        for (var place = 0; place < columns.Count; place++)
        {
            if (!decoder.IsMissing(table[columns[place]]))
            {
                return columns[place];
            }
        }

        return null;
    }
}
