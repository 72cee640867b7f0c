using CatEngine.Irt;

namespace CatEngine.Analysis.Simulation;

/// <summary>
/// Finds the fixed set of items of each length whose EAP comes closest to the reference, on a sample.
/// </summary>
internal sealed class ShortForms(Quadrature quadrature, Respondents respondents, Workers workers)
{
    /// <summary>
    /// With up to this many items, every subset is tried. With more, items are added one at a time, each the best given
    /// the rest.
    /// </summary>
    public const int MostForFullSearch = 12;

    public const int SampleSize = 2000;

    /// <summary>Returns the forms to try for the length after that of the best form so far.</summary>
    public static List<int[]> Candidates(int[] items, int[] shorter) =>
        items.Length <= MostForFullSearch
            ?
            [
                .. Enumerable
                    .Range(0, 1 << items.Length)
                    .Where(set => int.PopCount(set) == shorter.Length + 1)
                    .Select(set => items.Where((_, place) => (set >> place & 1) == 1).ToArray()),
            ]
            : [.. items.Except(shorter).Select(item => (int[])[.. shorter, item])];

    /// <summary>Returns the best form of each length, from one item up to the longest.</summary>
    public List<int[]> Find(int[] items, int longest)
    {
        var forms = new List<int[]>();
        for (var length = 1; length <= longest; length++)
        {
            var candidates = Candidates(items, forms.LastOrDefault([]));
            var errors = workers.MapRanges(
                Math.Min(SampleSize, respondents.Count),
                (start, end) => SquaredErrors(candidates, items, start, end),
                100
            );
            forms.Add(
                candidates[
                    Enumerable.Range(0, candidates.Count).MinBy(candidate => errors.Sum(piece => piece[candidate]))
                ]
            );
        }

        return forms;
    }

    private double[] SquaredErrors(List<int[]> candidates, int[] items, int start, int end)
    {
        var errors = new double[candidates.Count];
        var posterior = new Posterior(quadrature);
        var answers = new int[quadrature.Bank.Models.Count];
        for (var place = start; place < end; place++)
        {
            // The sample is spread over the file, which may be sorted by hospital.
            var person = (int)((long)place * respondents.Count / Math.Min(SampleSize, respondents.Count));
            var theta = respondents.ThetaOf(person);
            Array.ForEach(items, item => answers[item] = respondents.AnswerOf(person, theta, item));
            for (var candidate = 0; candidate < errors.Length; candidate++)
            {
                posterior.Reset();
                foreach (var item in candidates[candidate])
                {
                    posterior.Observe(item, answers[item]);
                }

                var error = posterior.Moments().Mean - theta;
                errors[candidate] += error * error;
            }
        }

        return errors;
    }
}
