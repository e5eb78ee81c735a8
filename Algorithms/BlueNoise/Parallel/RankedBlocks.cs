using System.Numerics;

namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>Turns keys into ranks: a counting sort, of which each task does one block.</summary>
internal sealed class RankedBlocks(KeyCounts counts) : Stage([counts, counts.Rounds], isAnimated: false)
{
    private readonly Mask _mask = counts.Rounds.Mask;

    public MaskChunks Chunks { get; } = new(counts.Blocks, counts.Rounds.Mask.Layers);

    public override string Kind => "tiles";

    public override long TaskMemory => counts.TaskMemory;

    public override long PassBytes => sizeof(ushort) * _mask.Samples;

    public override long TaskPixels => counts.TaskPixels;

    public override long Parts(Pass pass) => counts.Blocks.Count;

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        base.AddNeeds(pass, needs);
        foreach (var sum in counts.Sums())
        {
            needs.Add(sum);
        }
    }

    public override void Run(StageTask task)
    {
        var (totals, before) = (counts.Totals(task.Blobs), counts.Before(task.Blobs, task.Part));
        var runs = new RankRun[counts.Keys];
        for (var layer = 0; layer < _mask.Layers; layer++)
        {
            var first = 0L;
            for (var key = 0; key < runs.Length; key++)
            {
                var index = layer * runs.Length + key;
                runs[key] = totals[index] > 0 ? new RankRun(first, totals[index], before[index]) : default;
                first += totals[index];
            }

            using var pixels = counts.ReadKeys(task.Blobs, task.Part, layer);
            Deal(pixels, runs);
            Chunks.Write(task, layer, pixels, 0);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Deal(Tile pixels, RankRun[] runs)
    {
        for (var y = pixels.Area.Y; y < pixels.Area.Bottom; y++)
        {
            foreach (ref var pixel in pixels.Row(0, y))
            {
                pixel = _mask.ValueOf(runs[(int)pixel].Next());
            }
        }
    }

    /// <summary>
    /// The ranks of one key. Dealt in order, they would fill one block after another. A stride near the golden section
    /// of their number, with no factor in common, still deals each once, and spreads any few over the whole mask.
    /// </summary>
    private struct RankRun
    {
        private const double GoldenSection = 0.6180339887498949;

        private readonly long _first;
        private readonly long _count;
        private readonly long _stride;
        private long _offset;

        public RankRun(long first, long count, long dealt)
        {
            (_first, _count, _stride) = (first, count, (long)(count * GoldenSection));
            while (!BigInteger.GreatestCommonDivisor(_stride, count).IsOne)
            {
                _stride++;
            }

            _offset = (long)((Int128)dealt * _stride % count);
        }

        [MethodImpl(Lanes.Inline)]
        public long Next()
        {
            var rank = _first + _offset;
            _offset += _stride - _count;
            _offset += _count & (_offset >> 63);
            return rank;
        }
    }
}
