using System.Numerics;

namespace CatEngine.Irt;

/// <summary>
/// With S_k = P(X ≥ k), Samejima's information reduces to a² Σ (S_k - S_{k+1}) (1 - S_k - S_{k+1})², which never
/// divides by a probability and needs one exponential an item.
/// </summary>
internal sealed class GradedBlock : ItemBlock
{
    private readonly Vector<double>[] expIntercepts;

    public GradedBlock(ItemModel[] models)
        : base(models)
    {
        expIntercepts =
        [
            .. models[0].Thresholds.Select((_, k) => Lanes(model => Math.Exp(model.Slope * model.Thresholds[k]))),
        ];
    }

    public override Vector<double> Information(double theta)
    {
        var one = Vector<double>.One;
        var expTheta = Exp(Slope * -theta);
        var atLeast = one;
        var sum = Vector<double>.Zero;
        foreach (var expIntercept in expIntercepts)
        {
            var above = one / (one + expTheta * expIntercept);
            var score = one - atLeast - above;
            sum += (atLeast - above) * score * score;
            atLeast = above;
        }

        sum += atLeast * (one - atLeast) * (one - atLeast);
        return Slope * Slope * sum;
    }
}
