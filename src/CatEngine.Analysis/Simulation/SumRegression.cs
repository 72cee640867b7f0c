using MathNet.Numerics.LinearAlgebra;

namespace CatEngine.Analysis.Simulation;

/// <summary>Least-squares regressions of the full form's total on some of its items.</summary>
internal sealed class SumRegression
{
    private const int MostPeople = 20_000;

    private readonly Vector<double> means;
    private readonly Matrix<double> covariances;
    private readonly Vector<double> withTotal;

    public SumRegression(Respondents people, int itemCount)
    {
        // The sample is spread over the file, which may be sorted by hospital.
        var count = Math.Min(Math.Min(people.Count, MostPeople), Math.Max(500, 2_000_000 / itemCount));
        var answers = Matrix<double>.Build.DenseOfRowArrays(
            Enumerable
                .Range(0, count)
                .Select(place => AnswersOf(people, (int)((long)place * people.Count / count), itemCount))
        );
        means = answers.ColumnSums() / count;
        covariances = answers.TransposeThisAndMultiply(answers) / count - means.OuterProduct(means);
        withTotal = covariances.RowSums();
    }

    /// <summary>Returns the best form of each length, searched for as <see cref="ShortForms"/> does.</summary>
    public List<int[]> BestForms(int[] items, int longest)
    {
        var forms = new List<int[]>();
        while (forms.Count < longest)
        {
            forms.Add(
                ShortForms.Candidates(items, forms.LastOrDefault([])).MaxBy(form => Slopes(form) * Of(withTotal, form))!
            );
        }

        return forms;
    }

    /// <summary>A regression gives no interval, so the result has no SD or coverage.</summary>
    public SumPerformance Try(int[] form, Respondents people)
    {
        var slopes = Slopes(form);
        var intercept = means.Sum() - slopes * Of(means, form);
        var tally = new Tally();
        for (var person = 0; person < people.Count; person++)
        {
            var theta = people.ThetaOf(person);
            var predicted = intercept;
            for (var place = 0; place < form.Length; place++)
            {
                predicted += slopes[place] * people.AnswerOf(person, theta, form[place]);
            }

            tally.Add(new(predicted, double.NaN, double.NaN, double.NaN), form.Length, people.TotalOf(person, theta));
        }

        return SumPerformance.Of(tally);
    }

    private static double[] AnswersOf(Respondents people, int person, int itemCount)
    {
        var theta = people.ThetaOf(person);
        return [.. Enumerable.Range(0, itemCount).Select(item => (double)people.AnswerOf(person, theta, item))];
    }

    private static Vector<double> Of(Vector<double> byItem, int[] form) =>
        Vector<double>.Build.Dense(form.Length, place => byItem[form[place]]);

    // The small ridge is for an item that everyone answered alike, or that repeats another.
    private Vector<double> Slopes(int[] form) =>
        Matrix<double>
            .Build.Dense(form.Length, form.Length, (row, column) =>
                covariances[form[row], form[column]] + (row == column ? 1e-8 : 0)
            )
            .Cholesky()
            .Solve(Of(withTotal, form));
}
