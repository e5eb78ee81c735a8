namespace RenderFarm.Algorithms.Graph;

/// <summary>Decides which images are stored and which are fused. No choice made here changes a pixel.</summary>
internal static class StageGraph
{
    /// <summary>Above this <see cref="ImageNode.Cost"/>, computing a pixel twice is slower than storing it.</summary>
    private const double CheapToRepeat = 40;

    /// <summary>Above this, reading a stored pixel for every frame is faster than computing it for every frame.</summary>
    private const double CheapEveryFrame = 4;

    /// <summary>Fused borders add up, and past this sum most of a block's work would be border.</summary>
    private const int WidestReach = 128;

    /// <summary>Makes the choices for everything behind the roots, and lists the stages with inputs first.</summary>
    public static IReadOnlyList<Stage> Seal(IEnumerable<Node> roots, int? tile, bool severalFrames)
    {
        var nodes = InputsFirst(roots);
        var readers = nodes.SelectMany(node => node.Inputs.Select(input => new { Input = input, Reader = node }))
            .ToLookup(edge => edge.Input, edge => edge.Reader);
        var forks = new NestedForks(nodes, readers);
        var stages = new List<Stage>();
        foreach (var node in nodes)
        {
            if (node is ImageNode image and not StageImage
                && (forks.EndsAt(image) || IsWorthStoring(image, [.. readers[node]], severalFrames)))
            {
                image.Store = new StoredImage(image) { Key = image.Key, Origin = image.Origin };
            }

            if ((node as Stage ?? ((ImageNode)node).Store) is { } stage)
            {
                stage.RequestedTile = tile;
                stage.Key = ContentKey.Of(stage.Key, "tile", tile);
                stages.Add(stage);
            }
        }

        return stages;
    }

    /// <summary>The roots and everything behind them, each once, after its inputs.</summary>
    public static List<Node> InputsFirst(IEnumerable<Node> roots)
    {
        var order = new List<Node>();
        var seen = new HashSet<Node>();
        foreach (var root in roots)
        {
            Visit(root);
        }

        return order;

        void Visit(Node node)
        {
            if (seen.Add(node))
            {
                foreach (var input in node.Inputs)
                {
                    Visit(input);
                }

                order.Add(node);
            }
        }
    }

    private static bool IsWorthStoring(ImageNode image, Node[] readers, bool severalFrames)
    {
        if (image.MustBeStored)
        {
            return true;
        }

        var group = new FusedGroup([image], null);
        var isComputedTwice = readers.Length > 1 && readers.Any(reader => reader is Stage);
        var isReadEveryRound = readers.Any(reader => reader is IteratedStage);
        var isReadEveryFrame = severalFrames && !image.IsAnimated && readers.Any(reader => reader.IsAnimated);
        var widestReader = readers.OfType<ImageNode>().Select(reader => reader.Border ?? 0).DefaultIfEmpty().Max();
        return (isComputedTwice && group.Cost > CheapToRepeat)
            || ((isReadEveryFrame || isReadEveryRound) && group.Cost > CheapEveryFrame)
            || (group.Reach > 0 && widestReader > 0 && group.Reach + widestReader > WidestReach);
    }
}
