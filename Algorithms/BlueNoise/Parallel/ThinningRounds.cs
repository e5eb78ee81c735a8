namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>
/// The rounds of the parallel method. The state is a key for each pixel, from which a task rebuilds the energies.
/// </summary>
internal sealed class ThinningRounds(Mask mask) : Stage([], isAnimated: false)
{
    public Mask Mask => mask;

    public Schedule Schedule { get; } = new(mask);

    public override string Kind => "iterated";

    /// <summary>The keys, a copy of them where the border wraps, and a crowd.</summary>
    public override long TaskMemory => 3L * sizeof(int) * Schedule.Rounds.Max(SamplesIn);

    public override long PassBytes => sizeof(ushort) * mask.Samples;

    public override long TaskPixels => SamplesIn(Schedule.Rounds[0]);

    public MaskChunks Chunks => new(Cut(Torus, PreferredTile), mask.Layers);

    private ImageShape Torus => new(mask.Width, mask.Height, mask.Layers, Wrap.Both);

    /// <summary>Large tiles repeat less work in their borders, but a small mask should still be shared.</summary>
    private int PreferredTile => mask.Layers > 8 ? 256 : mask.Layers > 1 || mask.Pixels <= 2048 * 2048 ? 512 : 1024;

    public override long Parts(Pass pass) => Chunks.Grid.Count;

    public override Pass ResultFor(int frame) => new(this, 0, Schedule.Rounds.Count - 1);

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (pass.Round > 0)
        {
            needs.Add(pass with { Round = pass.Round - 1 });
        }
    }

    public override void Run(StageTask task)
    {
        var (round, chunks) = (Schedule.Rounds[task.Pass.Round], Chunks);
        var patch = new Patch(mask, round, chunks.Grid[task.Part]);
        var thinning = new Thinning(mask, Schedule, round, patch);
        using var keys = KeysBefore(task, chunks, patch.Area);
        thinning.Run(keys, seeds: false, task.Cancellation);
        if (round.Sweeps[^1].ThinsSeeds)
        {
            thinning.Run(keys, seeds: true, task.Cancellation);
        }

        for (var layer = 0; layer < mask.Layers; layer++)
        {
            chunks.Write(task, layer, keys, layer);
        }
    }

    private long SamplesIn(Round round) => new Patch(mask, round, Chunks.Grid[0]).Area.Pixels * mask.Layers;

    private Tile KeysBefore(StageTask task, MaskChunks chunks, Rect region)
    {
        if (task.Pass.Round == 0)
        {
            var zeros = Tile.Rent(region, mask.Layers);
            zeros.Fill(Schedule.LastKey);
            return zeros;
        }

        return Borders.Read(Torus, region, inside =>
        {
            var keys = Tile.Rent(inside, mask.Layers);
            for (var layer = 0; layer < mask.Layers; layer++)
            {
                chunks.ReadInto(task.Blobs, task.Pass with { Round = task.Pass.Round - 1 }, layer, keys, layer);
            }

            return keys;
        });
    }
}
