namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>
/// How many pixels have each key, in the whole mask and before each block. Round 0 counts the blocks, and each later
/// round sums groups of the round before. A sum also stores, for each of its group, the count of those ahead of it.
/// </summary>
internal sealed class KeyCounts(ThinningRounds rounds, int blockSide = 512) : Stage([rounds], isAnimated: false)
{
    private const int Group = 64;
    private const int TotalSlot = 0;

    public ThinningRounds Rounds => rounds;

    /// <summary>Pixels with equal keys are numbered block by block, so these must not follow the job's tile.</summary>
    public TileGrid Blocks { get; } = new(rounds.Mask.Bounds, blockSide, blockSide);

    /// <summary>Counts come layer by layer, this many to each.</summary>
    public int Keys => rounds.Schedule.LastKey + 1;

    public override string Kind => "reduction";

    public override long TaskMemory => sizeof(float) * Blocks[0].Pixels + 4L * sizeof(long) * Length;

    public override long PassBytes => sizeof(long) * Length * Blocks.Count;

    public override long TaskPixels => Blocks[0].Pixels * rounds.Mask.Layers;

    private int Length => Keys * rounds.Mask.Layers;

    public override long Parts(Pass pass) => Ancestor(Blocks.Count - 1, pass.Round) + 1;

    public override Pass ResultFor(int frame)
    {
        var round = 0;
        while (Ancestor(Blocks.Count - 1, round) > 0)
        {
            round++;
        }

        return new Pass(this, 0, round);
    }

    public override void AddNeeds(Pass pass, PassNeeds needs) =>
        needs.Add(pass.Round == 0 ? rounds.ResultFor(0) : pass with { Round = pass.Round - 1 });

    /// <summary>The passes that <see cref="Before"/> reads.</summary>
    public IEnumerable<Pass> Sums() => Enumerable.Range(1, ResultFor(0).Round).Select(round => new Pass(this, 0, round));

    public long[] Totals(ITaskBlobs blobs)
    {
        var totals = new long[Length];
        Add(totals, blobs, ResultFor(0), 0, TotalSlot);
        return totals;
    }

    /// <summary>The counts of all blocks ahead of this one.</summary>
    public long[] Before(ITaskBlobs blobs, long block)
    {
        var counts = new long[Length];
        foreach (var sum in Sums())
        {
            Add(counts, blobs, sum, Ancestor(block, sum.Round), SlotAheadOf(Ancestor(block, sum.Round - 1)));
        }

        return counts;
    }

    public Tile ReadKeys(ITaskBlobs blobs, long block, int layer)
    {
        var keys = Tile.Rent(Blocks[block], 1);
        rounds.Chunks.ReadInto(blobs, rounds.ResultFor(0), layer, keys, 0);
        return keys;
    }

    public override void Run(StageTask task)
    {
        var counts = new long[Length];
        if (task.Pass.Round == 0)
        {
            for (var layer = 0; layer < rounds.Mask.Layers; layer++)
            {
                using var keys = ReadKeys(task.Blobs, task.Part, layer);
                Count(keys, counts.AsSpan(layer * Keys, Keys));
            }
        }
        else
        {
            var before = task.Pass with { Round = task.Pass.Round - 1 };
            for (var part = task.Part * Group; part < Math.Min(before.Parts, (task.Part + 1) * Group); part++)
            {
                task.Write(SlotAheadOf(part), Blob.Copy<long>(counts));
                Add(counts, task.Blobs, before, part, TotalSlot);
            }
        }

        task.Write(TotalSlot, Blob.Copy<long>(counts));
    }

    private static int SlotAheadOf(long part) => TotalSlot + 1 + (int)(part % Group);

    /// <summary>The part of a round whose sum takes in a block.</summary>
    private static long Ancestor(long block, int round) => round == 0 ? block : Ancestor(block / Group, round - 1);

    [MethodImpl(Lanes.Kernel)]
    private static void Count(Tile keys, Span<long> counts)
    {
        for (var y = keys.Area.Y; y < keys.Area.Bottom; y++)
        {
            foreach (var key in keys.Row(0, y))
            {
                counts[(int)key]++;
            }
        }
    }

    private static void Add(long[] counts, ITaskBlobs blobs, Pass pass, long part, int slot)
    {
        using var blob = blobs.Read(pass, part, slot);
        var more = blob.As<long>();
        for (var index = 0; index < counts.Length; index++)
        {
            counts[index] += more[index];
        }
    }
}
