namespace RenderFarm.Algorithms.Graph;

/// <summary>What reading an image sets going, for nodes that decide while they are built what must be stored.</summary>
internal static class Upstream
{
    /// <summary>The image and the nodes that are computed with it, short of those known to be stored.</summary>
    public static HashSet<ImageNode> Fused(ImageNode image)
    {
        var fused = new HashSet<ImageNode>();
        var pending = new Stack<ImageNode>([image]);
        while (pending.TryPop(out var node))
        {
            if (!node.MustBeStored && fused.Add(node))
            {
                foreach (var input in node.Inputs.OfType<ImageNode>())
                {
                    pending.Push(input);
                }
            }
        }

        return fused;
    }

    /// <summary>Has an image stored if that is cheaper than computing each of its pixels so many times.</summary>
    public static ImageNode ReadOften(ImageNode image, double times)
    {
        const double Storing = 10;
        var fused = Fused(image);

        // What lies behind a shrink is computed several times a pixel.
        var cost = fused.Sum(node => node.Cost * Math.Max(1, (double)node.Shape.Bounds.Pixels / image.Shape.Bounds.Pixels));
        image.MustBeStored |= cost * (times - 1) > Storing * Math.Max(2, times / 2);
        return image;
    }
}
