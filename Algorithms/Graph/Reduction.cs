namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// A summary of a whole image. Round 0 measures each tile, and each later round merges the results of the round
/// before, until one is left. Merging must be exact in any order: use integers, minima and maxima.
/// </summary>
/// <param name="heldAt">The frame to measure once and hold, or null to measure each frame.</param>
/// <param name="otherInputs">Whatever is read beside the image.</param>
internal abstract class Reduction(ImageNode image, int? heldAt, IReadOnlyList<Node> otherInputs)
    : Stage([image, .. otherInputs], heldAt is null && AnyAnimated([image, .. otherInputs]))
{
    private const int MergedByOneTask = 256;

    public ImageNode Image { get; } = image;

    public override string Kind => "reduction";

    public override long TaskMemory => 0;

    public override long PassBytes => 0;

    public override long TaskPixels => Grid[0].Pixels;

    public TileGrid Grid => Cut(Image.Shape, 1024);

    public override long Parts(Pass pass) => PartsOfRound(pass.Round);

    public override Pass ResultFor(int frame)
    {
        var round = 0;
        while (PartsOfRound(round) > 1)
        {
            round++;
        }

        return new Pass(this, IsAnimated ? frame : heldAt ?? 0, round);
    }

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (pass.Round == 0)
        {
            base.AddNeeds(pass, needs);
        }
        else
        {
            needs.Add(pass with { Round = pass.Round - 1 });
        }
    }

    public override void Run(StageTask task) =>
        task.Write(0, task.Pass.Round == 0 ? Measure(task, Grid[task.Part]) : Merge(Partials(task)));

    protected abstract Blob Measure(StageTask task, Rect area);

    /// <summary>Merges results, each of which is disposed once the next is asked for.</summary>
    protected abstract Blob Merge(IEnumerable<Blob> partials);

    private static IEnumerable<Blob> Partials(StageTask task)
    {
        var before = task.Pass with { Round = task.Pass.Round - 1 };
        var end = Math.Min(before.Parts, (task.Part + 1) * MergedByOneTask);
        for (var part = task.Part * MergedByOneTask; part < end; part++)
        {
            using var partial = task.Blobs.Read(before, part, 0);
            yield return partial;
        }
    }

    private long PartsOfRound(int round)
    {
        var parts = Grid.Count;
        for (; round > 0; round--)
        {
            parts = (parts + MergedByOneTask - 1) / MergedByOneTask;
        }

        return parts;
    }
}

/// <summary>A reduction to a typed result.</summary>
internal abstract class Reduction<T>(ImageNode image, int? heldAt, params Node[] otherInputs)
    : Reduction(image, heldAt, otherInputs)
    where T : class
{
    /// <summary>The summary of the whole image, for a node that lists this reduction among its inputs.</summary>
    public T Result(Evaluator evaluator) => evaluator.Remember(this, () =>
    {
        using var blob = evaluator.Blobs.Read(ResultFor(evaluator.Frame), 0, 0);
        return Unpack(blob);
    });

    /// <summary>The summary of no pixels.</summary>
    protected abstract T Empty();

    protected abstract void Add(T total, Tile block, Evaluator evaluator);

    protected abstract void Add(T total, T partial);

    protected abstract Blob Pack(T total);

    protected abstract T Unpack(Blob blob);

    protected sealed override Blob Measure(StageTask task, Rect area)
    {
        var total = Empty();
        using var evaluator = task.Evaluator();
        foreach (var block in evaluator.Blocks(area, Image))
        {
            using var pixels = evaluator.Read(Image, block);
            Add(total, pixels, evaluator);
        }

        return Pack(total);
    }

    protected sealed override Blob Merge(IEnumerable<Blob> partials)
    {
        var total = Empty();
        foreach (var partial in partials)
        {
            Add(total, Unpack(partial));
        }

        return Pack(total);
    }
}
