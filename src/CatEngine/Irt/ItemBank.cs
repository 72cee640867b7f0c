using System.Numerics;

namespace CatEngine.Irt;

/// <summary>
/// An instrument's item models, laid out so that the information of all of them is a few vector steps.
/// </summary>
internal sealed class ItemBank
{
    private readonly (ItemBlock Block, int[] Items)[] blocks;

    public ItemBank(IReadOnlyList<ItemModel> models)
    {
        Models = models;
        blocks =
        [
            .. Enumerable
                .Range(0, models.Count)
                .GroupBy(item => (models[item].GetType(), models[item].CategoryCount))
                .SelectMany(alike => alike.Chunk(Vector<double>.Count))
                .Select(items => (ItemBlock.Of([.. items.Select(item => models[item])]), items)),
        ];
    }

    public IReadOnlyList<ItemModel> Models { get; }

    /// <summary>Fills the Fisher information of every item at theta.</summary>
    public void Information(double theta, Span<double> byItem)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        foreach (var (block, items) in blocks)
        {
            block.Information(theta).CopyTo(lanes);
            for (var lane = 0; lane < items.Length; lane++)
            {
                byItem[items[lane]] = lanes[lane];
            }
        }
    }
}
