namespace RenderFarm.Algorithms.BlueNoise.Sequential;

/// <summary>Runs <see cref="VoidAndCluster"/> as a chain of tasks, of which the last stores the mask.</summary>
internal sealed class RankingChain(Mask mask, bool isClassic) : SequentialStage([], isAnimated: false)
{
    /// <summary>Every task holds the whole mask, and its ranks as floats, which count exactly this far.</summary>
    public const int MostSamples = 1 << 24;

    private readonly VoidAndCluster _method = new(mask, isClassic);

    /// <summary>A few seconds' work. A step's time grows with the kernel.</summary>
    public int StepsPerLink { get; init; } = (int)((1 << 23) / Math.Max(mask.Sigma * mask.Sigma, 2));

    public MaskChunks Chunks { get; } =
        new(new TileGrid(mask.Bounds, mask.Width, mask.Height), mask.Layers, Checkpoint + 1);

    public int Links => Math.Max(1, ScalarMath.DivideUp(_method.Steps, StepsPerLink));

    /// <summary>Two checkpoints, the ranks and two crowds.</summary>
    public override long TaskMemory => 5L * sizeof(int) * Lanes.RoundUp(mask.Width) * mask.Height * mask.Layers;

    public override long PassBytes => sizeof(float) * mask.Samples;

    public override long TaskPixels => Math.Max(mask.Samples, 1 << 20);

    public override Pass ResultFor(int frame) => new(this, 0, Links - 1);

    protected override Blob Advance(StageTask task, Blob? last)
    {
        using var ranks = Tile.Rent(mask.Bounds, mask.Layers);
        if (last is null)
        {
            _method.Start(ranks);
        }
        else
        {
            Restore(last, ranks);
        }

        var link = task.Pass.Round;
        _method.Advance(ranks, link * StepsPerLink, (link + 1) * StepsPerLink, task.Cancellation);
        if (link < Links - 1)
        {
            return Save(ranks);
        }

        for (var layer = 0; layer < mask.Layers; layer++)
        {
            ScaleToValues(ranks, layer);
            Chunks.Write(task, layer, ranks, layer);
        }

        // Nothing continues from the last link.
        return Blob.Rent(0);
    }

    private Blob Save(Tile ranks)
    {
        var checkpoint = Blob.Rent<float>(mask.Samples);
        for (var row = 0; row < mask.Layers * mask.Height; row++)
        {
            ranks.Row(row / mask.Height, row % mask.Height).CopyTo(checkpoint.As<float>()[(row * mask.Width)..]);
        }

        return checkpoint;
    }

    private void Restore(Blob checkpoint, Tile ranks)
    {
        for (var row = 0; row < mask.Layers * mask.Height; row++)
        {
            checkpoint.As<float>().Slice(row * mask.Width, mask.Width)
                .CopyTo(ranks.Row(row / mask.Height, row % mask.Height));
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void ScaleToValues(Tile ranks, int layer)
    {
        for (var y = 0; y < mask.Height; y++)
        {
            foreach (ref var rank in ranks.Row(layer, y))
            {
                rank = mask.ValueOf((int)rank);
            }
        }
    }
}
