namespace RenderFarm.Algorithms.Halftone;

/// <summary>Grows the pattern, several iterations a round. A colour's pattern and bias are stored in 16 bits.</summary>
internal sealed class PatternStage(GuideStage guide, HalftoneSettings settings, IterationPlan plan) : IteratedStage(
    guide.Shape with { Channels = 2 * guide.Colors },
    [guide],
    guide.IsAnimated || settings.IsAnimated || plan.PerFrame is not null)
{
    /// <summary>A block goes through a round's iterations together, so it should stay in the last-level cache.</summary>
    private const int BlockSide = 512;

    /// <summary>With a border of an eighth of a block's side, about a fifth of the work is done twice.</summary>
    private const int BordersInBlock = 8;

    private static readonly WordPacking Packing = new(Quantum.Bit, Reaction.Bias);

    public override bool CarriesState => plan.PerFrame is not null;

    public override long PassBytes => WordPacking.BytesOf(Shape);

    public override long TaskMemory => base.TaskMemory + sizeof(float) * (Shape.Channels + guide.Shape.Channels + 8L)
        * new Rect(0, 0, BlockSide, BlockSide).Inflate(IterationsPerRound * settings.Reach).Pixels;

    public int IterationsPerRound =>
        Math.Max(1, Math.Min(RequestedTile ?? BlockSide, BlockSide) / (BordersInBlock * settings.Reach));

    protected override int PreferredTile => BlockSide;

    public override Pass ResultFor(int frame) =>
        new(this, IsAnimated ? frame : 0, Math.Max(0, ScalarMath.DivideUp(plan.StoredBy(frame), IterationsPerRound) - 1));

    protected override Pass? Previous(Pass pass) =>
        base.Previous(pass) ?? (plan.Continues(pass.Frame) ? ResultFor(pass.Frame - 1) : null);

    protected override void Advance(StageTask task, Rect area, Pass? previous)
    {
        var (_, frame, round) = task.Pass;
        var iterations = Math.Min(IterationsPerRound, plan.StoredBy(frame) - round * IterationsPerRound);
        var reaction = new Reaction(Shape, settings, frame);
        using var result = Tile.Rent(area, Shape.Channels);
        var blocks = new TileGrid(area, BlockSide, BlockSide);
        for (var index = 0; index < blocks.Count; index++)
        {
            var region = blocks[index].Inflate(iterations * reaction.Reach);
            using var guiding = guide.Read(task.Blobs, guide.ResultFor(frame), region);
            using var last = previous is null
                ? Reaction.Start(guiding, guide.Colors)
                : Read(task.Blobs, previous, region);
            for (var color = 0; color < guide.Colors; color++)
            {
                var (state, pattern) = (last.View(region), 2 * color);
                for (var left = iterations - 1; left >= 0; left--)
                {
                    using var before = state;
                    task.Cancellation.ThrowIfCancellationRequested();
                    var needed = blocks[index].Inflate(left * reaction.Reach);
                    state = reaction.Next(before, pattern, guiding, color, needed, cuts: true);
                    pattern = 0;
                }

                state.CopyChannel(pattern, result, 2 * color);
                state.CopyChannel(pattern + 1, result, 2 * color + 1);
                state.Dispose();
            }
        }

        WriteTile(task, result);
    }

    protected override Blob Pack(Tile pixels, Rect chunk) => Packing.Pack(pixels, chunk);

    protected override void Unpack(Blob blob, Rect chunk, Tile target) => Packing.Unpack(blob, chunk, target);
}
