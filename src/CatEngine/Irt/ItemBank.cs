using System.Numerics;

namespace CatEngine.Irt;

/// <summary>
/// An instrument's item models, laid out so that the information of all of them is a few vector steps.
/// </summary>
internal sealed class ItemBank(IReadOnlyList<ItemModel> models)
{
    // Made on first use, since scoring needs none.
    private Group[]? groups;

    public IReadOnlyList<ItemModel> Models => models;

    /// <summary>Fills the Fisher information of every item at theta.</summary>
    public void Information(double theta, Span<double> byItem)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        foreach (var (block, items) in groups ??= Groups())
        {
            block.Information(theta).CopyTo(lanes);
            for (var lane = 0; lane < items.Length; lane++)
            {
                byItem[items[lane]] = lanes[lane];
            }
        }
    }

    private Group[] Groups() =>
        [
            .. Enumerable
                .Range(0, models.Count)
                .GroupBy(item => (models[item].GetType(), models[item].CategoryCount))
                .SelectMany(alike => alike.Chunk(Vector<double>.Count))
                .Select(items => new Group(ItemBlock.Of([.. items.Select(item => models[item])]), items)),
        ];

    private sealed record Group(ItemBlock Block, int[] Items);
}
