namespace RenderFarm.Algorithms.Turing;

/// <summary>How many iterations each frame has had.</summary>
internal sealed record Growth(int FirstFrame, int AtFirstFrame, int PerFrame)
{
    public long At(int frame) => AtFirstFrame + (long)PerFrame * (frame - FirstFrame);

    /// <summary>The last count below this one that a frame shows, or 0.</summary>
    public int ShownBefore(int iterations) => iterations <= AtFirstFrame || PerFrame == 0
        ? 0
        : iterations - 1 - (iterations - 1 - AtFirstFrame) % PerFrame;
}

/// <summary>
/// A Turing pattern's states. A pass's round is the number of iterations done. The rescale is global, so tiles do one
/// iteration a round; an image that is one tile does many in a task, with the same arithmetic.
/// </summary>
internal sealed class TuringStage(ImageNode start, TuringRule rule, Growth growth)
    : IteratedStage(start.Shape, [start], growth.PerFrame > 0)
{
    private const int ExtremesSlot = -1;
    private const int LargestSingleTile = 1280;

    /// <summary>The pixel iterations of a task that holds the whole image: a few seconds between checkpoints.</summary>
    private const double WorkInTask = 1L << 30;

    /// <summary>A task's iterations divide 100, so that a longer run passes through a shorter one's last hundred.</summary>
    private static readonly int[] IterationsInTask = [100, 50, 20, 10, 5, 2];

    public override bool CarriesState => IsAnimated;

    public override long TaskMemory =>
        sizeof(float) * (TaskPixels * (2 * rule.Orders.Count() + 1) + 2 * Shape.Channels * Grid[0].Pixels);

    public override long PassBytes => base.PassBytes / 2;

    public override long TaskPixels => Grid[0].Inflate(rule.Border).Pixels;

    /// <summary>At least four tiles, to share out, and no smaller than keeps the border's part of the work low.</summary>
    protected override int PreferredTile => Math.Max(Shape.Width, Shape.Height) is var side and > LargestSingleTile
        ? Math.Min(InWholeChunks(ScalarMath.DivideUp(side, 2)), Math.Clamp(InWholeChunks(10 * rule.Border), 1024, 2048))
        : LargestSingleTile;

    /// <summary>Samples are half the usual size, and each file has a cost of its own.</summary>
    protected override int ChunkWidth => 2 * ChunkSide;

    public override Pass ResultFor(int frame) => new(this, growth.FirstFrame, (int)growth.At(frame));

    public override bool IsSideBranch(Pass pass) => pass.Round == growth.AtFirstFrame && pass.Round % InTask() != 0;

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (Previous(pass) is { } previous)
        {
            needs.Add(previous);
        }
        else
        {
            needs.Add(start, pass.Frame);
        }
    }

    /// <summary>The extremes of a whole pass.</summary>
    public static Rescale RescaleOf(ITaskBlobs blobs, Pass pass)
    {
        var (extremes, parts) = (Rescale.None, pass.Parts);
        for (var part = 0L; part < parts; part++)
        {
            using var blob = blobs.Read(pass, part, ExtremesSlot);
            extremes = extremes.With(new Rescale(blob.As<float>()[0], blob.As<float>()[1]));
        }

        return extremes;
    }

    protected override Blob Pack(Tile pixels, Rect chunk) => ShortSamples.Pack(pixels, chunk);

    protected override void Unpack(Blob blob, Rect chunk, Tile target) => ShortSamples.Unpack(blob, chunk, target);

    protected override Pass? Previous(Pass pass)
    {
        var inTask = InTask();
        var round = Math.Max((pass.Round - 1) / inTask * inTask, growth.ShownBefore(pass.Round));
        return pass.Round == 0 ? null : pass with { Round = round };
    }

    protected override void Advance(StageTask task, Rect area, Pass? previous)
    {
        var extremes = previous is null ? Start(task, area) : Iterate(task, area, previous);
        task.Write(ExtremesSlot, Blob.Copy<float>([extremes.Least, extremes.Greatest]));
    }

    private static int InWholeChunks(int length) => ScalarMath.DivideUp(length, ChunkSide) * ChunkSide;

    private int InTask() =>
        Grid.Count > 1 ? 1 : IterationsInTask.FirstOrDefault(count => count * rule.Cost * TaskPixels <= WorkInTask, 1);

    private Rescale Start(StageTask task, Rect area)
    {
        using var evaluator = task.Evaluator();
        using var state = evaluator.ReadInBlocks(start, area);
        WriteTile(task, state);
        return Rescale.Of(state);
    }

    private Rescale Iterate(StageTask task, Rect area, Pass previous)
    {
        Tile? held = null;
        try
        {
            var rescale = RescaleOf(task.Blobs, previous);
            for (var done = previous.Round + 1; done < task.Pass.Round; done++)
            {
                using var iteration = new TuringIteration(rule, Shape, area, ReadLast, rescale);
                using var next = Tile.Rent(area, Shape.Channels);
                iteration.Fill(next, task.Cancellation);
                held?.Dispose();
                (held, rescale) = (next.View(area), iteration.Extremes);
            }

            // A row of chunks is stored while it is still in the cache.
            using var stored = new TuringIteration(rule, Shape, area, ReadLast, rescale);
            var bands = new TileGrid(area, area.Width, ChunkSide);
            for (var index = 0; index < bands.Count; index++)
            {
                using var band = Tile.Rent(bands[index], Shape.Channels);
                stored.Fill(band, task.Cancellation);
                WriteTile(task, band);
            }

            return stored.Extremes;
        }
        finally
        {
            held?.Dispose();
        }

        Tile ReadLast(Rect region) => held?.View(region) ?? Read(task.Blobs, previous, region);
    }
}
