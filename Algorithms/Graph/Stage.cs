namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Work whose result is stored. The scheduler knows a job only as passes of stages, each with a number of parts and
/// the passes that it needs. A task is one part of one pass, and writes one or more numbered blobs.
/// </summary>
internal abstract class Stage(IReadOnlyList<Node> inputs, bool isAnimated) : Node(inputs, isAnimated)
{
    /// <summary>The job's <c>tile</c>. It may change how work is cut, and never a pixel.</summary>
    public int? RequestedTile { get; set; }

    /// <summary>How the plan names this way of running.</summary>
    public abstract string Kind { get; }

    /// <summary>The operation that a task's time is put down to.</summary>
    public virtual string MainOperation => Origin.Operation;

    /// <summary>Whether a frame builds on earlier ones, so that frames are best rendered in rising order.</summary>
    public virtual bool CarriesState => false;

    /// <summary>A task's peak memory in bytes, roughly, beside the evaluator's blocks.</summary>
    public abstract long TaskMemory { get; }

    /// <summary>The bytes that one pass stores, roughly.</summary>
    public abstract long PassBytes { get; }

    /// <summary>A task's size in pixels, roughly. Small tasks travel several to a message.</summary>
    public abstract long TaskPixels { get; }

    /// <summary>Whether a farm may keep the stage's passes for later jobs.</summary>
    public virtual bool IsWorthKeeping => true;

    public abstract long Parts(Pass pass);

    /// <summary>Whether a longer run would go on from the pass before this one, which is then worth keeping too.</summary>
    public virtual bool IsSideBranch(Pass pass) => false;

    /// <summary>The pass that holds this stage's result at a frame.</summary>
    public virtual Pass ResultFor(int frame) => new(this, IsAnimated ? frame : 0, 0);

    public virtual void AddNeeds(Pass pass, PassNeeds needs) => needs.AddInputsOf(this, pass.Frame);

    /// <summary>Runs one task. Running it again must write the same bytes.</summary>
    public abstract void Run(StageTask task);

    /// <summary>Cuts an image by the job's <c>tile</c>, or else into squares of the side given.</summary>
    protected TileGrid Cut(ImageShape shape, int side)
    {
        if (RequestedTile is { } tile)
        {
            return new TileGrid(shape.Bounds, tile, tile);
        }

        // A thin image gets long tiles, so that its tasks are no smaller than any others.
        var thin = Math.Min(Math.Min(shape.Width, shape.Height), side);
        var length = side * (side / thin);
        return new TileGrid(shape.Bounds, shape.Height < side ? length : side, shape.Width < side ? length : side);
    }
}
