namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Finds where work would double again and again. Behind a warp, nobody knows ahead which regions an image's readers
/// will want, so a fork, an image with several readers, is computed for each, and a fork behind that four times.
/// </summary>
internal sealed class NestedForks
{
    private const int Deepest = 3;

    private readonly ILookup<Node, Node> _readers;
    private readonly HashSet<ImageNode> _behindWarp = [];

    /// <summary>Counts forks and changes of region by turns: forks that all read one region share it.</summary>
    private readonly Dictionary<ImageNode, int> _turns = [];

    public NestedForks(IReadOnlyList<Node> inputsFirst, ILookup<Node, Node> readers)
    {
        _readers = readers;
        foreach (var image in inputsFirst.Reverse().OfType<ImageNode>())
        {
            if (image.Border is null || (_behindWarp.Contains(image) && !image.MustBeStored))
            {
                _behindWarp.UnionWith(image.Inputs.OfType<ImageNode>());
            }
        }
    }

    /// <summary>Whether an image must be stored to end the doubling. Ask of every image, inputs first.</summary>
    public bool EndsAt(ImageNode image)
    {
        var fused = image.Inputs.OfType<ImageNode>().Where(input => input.Store is null);
        var turns = fused.Select(input => _turns.GetValueOrDefault(input)).DefaultIfEmpty().Max();
        turns += turns % 2 == 1 && image.Border != 0 ? 1 : 0;
        turns += turns % 2 == 0 && _behindWarp.Contains(image) && _readers[image].Count() > 1 ? 1 : 0;
        _turns[image] = turns;
        return turns >= 2 * Deepest - 1;
    }
}
