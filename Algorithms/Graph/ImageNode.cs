namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// An image that is fused into the task that reads it. A pixel's value must follow from its coordinates and the frame
/// alone, never from the region that it was asked in.
/// </summary>
/// <param name="changesWithTime">Whether the node itself depends on the frame, whatever its inputs do.</param>
internal abstract class ImageNode(ImageShape shape, IReadOnlyList<Node> inputs, bool changesWithTime = false)
    : Node(inputs, changesWithTime || AnyAnimated(inputs))
{
    public ImageShape Shape { get; } = shape;

    /// <summary>
    /// How far around a region the node reads its inputs: 0 for a point operation, more for a neighbourhood, and null
    /// for a warp, which reads wherever its mapping leads.
    /// </summary>
    public virtual int? Border => 0;

    /// <summary>The time for a pixel, where storing a pixel and reading it back takes about 10.</summary>
    public virtual double Cost => 1;

    /// <summary>Asks that tasks of its own compute this node, for readers that jump about or come back.</summary>
    public bool MustBeStored { get; set; }

    /// <summary>The side of a task's tile if the node is stored: less where each pixel reads very many.</summary>
    public virtual int StoredTile => 1024;

    /// <summary>The stage that holds this node's pixels, where the planner chose to store them.</summary>
    public StoredImage? Store { get; set; }

    /// <summary>Fills a rented tile, which lies inside the image.</summary>
    public abstract void Render(Evaluator evaluator, Tile target);
}
