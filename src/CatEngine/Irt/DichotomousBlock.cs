using System.Numerics;

namespace CatEngine.Irt;

/// <summary>A two-category item's information is P'² / (P (1 - P)) (Magis 2013, for the 4PL).</summary>
internal sealed class DichotomousBlock : ItemBlock
{
    private readonly Vector<double> difficulty;
    private readonly Vector<double> lower;
    private readonly Vector<double> upper;

    public DichotomousBlock(ItemModel[] models)
        : base(models)
    {
        difficulty = Lanes(model => model.Thresholds[0]);
        lower = Lanes(model => ((DichotomousModel)model).Lower);
        upper = Lanes(model => ((DichotomousModel)model).Upper);
    }

    public override Vector<double> Information(double theta)
    {
        var one = Vector<double>.One;
        var odds = Exp(Slope * (difficulty - new Vector<double>(theta)));
        var rising = one / (one + odds);
        var falling = odds * rising;
        var range = upper - lower;
        var derivative = Slope * range * rising * falling;
        return derivative / (lower + range * rising) * (derivative / (one - upper + range * falling));
    }
}
