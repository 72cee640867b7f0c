using System.Numerics;

namespace CatEngine.Irt;

/// <summary>Items of one model and category count, one to a vector lane, whose information is taken together.</summary>
internal abstract class ItemBlock
{
    // With ItemModel.MaxIntercept this keeps products of two exponentials finite, and Vector.Exp on its fast path.
    private const double MaxExponent = 350;

    private readonly ItemModel[] models;

    protected ItemBlock(ItemModel[] models)
    {
        this.models = models;
        Slope = Lanes(model => model.Slope);
    }

    protected Vector<double> Slope { get; }

    public static ItemBlock Of(ItemModel[] models) =>
        models[0] switch
        {
            GradedModel => new GradedBlock(models),
            PartialCreditModel => new PartialCreditBlock(models),
            DichotomousModel => new DichotomousBlock(models),
            _ => throw new ArgumentException($"{models[0].GetType().Name} has no block.", nameof(models)),
        };

    /// <summary>Fisher information, Σ P_k'² / P_k, of each lane's item.</summary>
    public abstract Vector<double> Information(double theta);

    /// <summary>One value from each item. Spare lanes repeat the last item.</summary>
    protected Vector<double> Lanes(Func<ItemModel, double> value) =>
        new(
            Enumerable
                .Range(0, Vector<double>.Count)
                .Select(lane => value(models[Math.Min(lane, models.Length - 1)]))
                .ToArray()
        );

    protected static Vector<double> Exp(Vector<double> x) =>
        Vector.Exp(Vector.ClampNative(x, new Vector<double>(-MaxExponent), new Vector<double>(MaxExponent)));
}
