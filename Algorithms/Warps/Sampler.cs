using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>
/// Adds a set of samples to their pixels. Where they lie far apart it splits them, down to a single sample if need be,
/// so no map makes it read a large region. A pixel's samples are added in order however they are split.
/// </summary>
internal sealed class Sampler(Evaluator evaluator, ImageNode source, SampleSet samples, Filter filter, Tile target)
{
    private const int LargestRegion = 512 * 512;

    /// <summary>A read of its own takes about as long as copying this many pixels.</summary>
    private const int MostPixelsASample = 1024;

    /// <summary>Rather than split, a source of up to this many floats is read whole, once a task.</summary>
    private const int LargestKept = 1 << 23;

    private readonly ImageShape _shape = source.Shape;
    private readonly int _taps = filter.Taps();

    public void AddAll() => Add(new Share(samples.Vectors, 0, samples.MostSamples, 0, Count));

    /// <summary>A cell counted from an origin, round the edge of a wrapped axis.</summary>
    [MethodImpl(Inline)]
    private static Ints From(Floats cells, int origin, int period) => WrapOnce(cells.AsInt32() - All(origin), period);

    private void Add(Share share)
    {
        if (Find(share) is not var (region, originX, originY))
        {
            return;
        }

        var count = share.Vectors.Pixels * share.Samples * share.Lanes;
        if (region.Pixels <= Math.Min(LargestRegion, count * MostPixelsASample))
        {
            using var pixels = evaluator.ReadAlone(source, region);
            Interpolate(share, pixels, originX, originY);
        }
        else if (_shape.Bounds.Inflate(SampleSet.Overhang).Pixels * _shape.Channels <= LargestKept)
        {
            Interpolate(share, evaluator.Remember((typeof(Sampler), source), ReadWhole), 0, 0);
        }
        else
        {
            evaluator.Cancellation.ThrowIfCancellationRequested();
            var (first, second) = share.Halves();
            Add(first);
            Add(second);
        }
    }

    private Tile ReadWhole()
    {
        var whole = Tile.Rent(_shape.Bounds.Inflate(SampleSet.Overhang), _shape.Channels);
        var blocks = new TileGrid(_shape.Bounds, 256, 256);
        for (var index = 0; index < blocks.Count; index++)
        {
            // Blocks at the edges take the overhang with them.
            using var block = evaluator.ReadAlone(source, blocks[index].Inflate(SampleSet.Overhang));
            block.CopyTo(whole);
        }

        return whole;
    }

    /// <summary>
    /// The region under a share's taps, or null if it has none. On a wrapped axis cells are counted from the point
    /// opposite the first sample, so that samples on both sides of the edge are near each other.
    /// </summary>
    [MethodImpl(Kernel)]
    private (Rect Region, int OriginX, int OriginY)? Find(Share share)
    {
        ReadOnlySpan<float> values = samples.Values;
        var (periodX, periodY) = (_shape.WrapsX ? _shape.Width : 0, _shape.WrapsY ? _shape.Height : 0);
        var (left, top, right, bottom) = (All(int.MaxValue), All(int.MaxValue), All(int.MinValue), All(int.MinValue));
        var (originX, originY, isFound) = (0, 0, false);
        var lanes = share.Mask;
        for (var row = share.Vectors.Y; row < share.Vectors.Bottom; row++)
        {
            for (var column = share.Vectors.X; column < share.Vectors.Right; column++)
            {
                var vector = row * samples.Vectors.Width + column;
                var end = Math.Min(share.FirstSample + share.Samples, samples.Counts[vector]);
                for (var sample = share.FirstSample; sample < end; sample++)
                {
                    var at = samples.Start(vector, sample);
                    var used = Vector512.GreaterThan(Load(values, at + SampleSet.Weight) & lanes, Floats.Zero).AsInt32();
                    if (!isFound && Vector512.IndexOfWhereAllBitsSet(used) is >= 0 and var lane)
                    {
                        originX = Opposite(values[at + SampleSet.CellX + lane], periodX);
                        originY = Opposite(values[at + SampleSet.CellY + lane], periodY);
                        isFound = true;
                    }

                    var x = From(Load(values, at + SampleSet.CellX), originX, periodX);
                    var y = From(Load(values, at + SampleSet.CellY), originY, periodY);
                    (left, right) =
                        (Select(used, Vector512.Min(left, x), left), Select(used, Vector512.Max(right, x), right));
                    (top, bottom) =
                        (Select(used, Vector512.Min(top, y), top), Select(used, Vector512.Max(bottom, y), bottom));
                }
            }
        }

        if (!isFound)
        {
            return null;
        }

        var region = Rect.FromEdges(Least(left), Least(top), Greatest(right) + _taps, Greatest(bottom) + _taps);
        return (region.Offset(originX, originY), originX, originY);

        // Where the samples do not cross the edge, their region then lies inside the image and needs no second copy.
        static int Opposite(float cell, int period) =>
            period == 0 ? 0 : BitConverter.SingleToInt32Bits(cell) - period / 2;
    }

    [MethodImpl(Kernel)]
    private void Interpolate(Share share, Tile pixels, int originX, int originY)
    {
        ReadOnlySpan<float> values = samples.Values;
        var (periodX, periodY) = (_shape.WrapsX ? _shape.Width : 0, _shape.WrapsY ? _shape.Height : 0);
        var (lanes, stride) = (share.Mask, pixels.Stride);
        for (var channel = 0; channel < target.Channels; channel++)
        {
            ReadOnlySpan<float> plane = pixels.Plane(channel);
            for (var row = share.Vectors.Y; row < share.Vectors.Bottom; row++)
            {
                var sums = target.PaddedRow(channel, target.Area.Y + row);
                for (var column = share.Vectors.X; column < share.Vectors.Right; column++)
                {
                    var vector = row * samples.Vectors.Width + column;
                    var end = Math.Min(share.FirstSample + share.Samples, samples.Counts[vector]);
                    var sum = Load<float>(sums, column * Count);
                    for (var sample = share.FirstSample; sample < end; sample++)
                    {
                        var at = samples.Start(vector, sample);
                        var weight = Load(values, at + SampleSet.Weight) & lanes;
                        var used = Vector512.GreaterThan(weight, Floats.Zero);
                        var x = From(Load(values, at + SampleSet.CellX), originX, periodX) + All(originX - pixels.Area.X);
                        var y = From(Load(values, at + SampleSet.CellY), originY, periodY) + All(originY - pixels.Area.Y);
                        var first = (y * All(stride) + x) & used.AsInt32();
                        var (across, down) =
                            (Load(values, at + SampleSet.FractionX), Load(values, at + SampleSet.FractionY));
                        var value = _taps == 2
                            ? Bilinear(plane, first, stride, across, down)
                            : Filtered(plane, first, stride, across, down);
                        sum = Select(used, Fma(value, weight, sum), sum);
                    }

                    Store(sums, column * Count, sum);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static Floats Bilinear(ReadOnlySpan<float> plane, Ints first, int stride, Floats across, Floats down)
    {
        var (upperLeft, upperRight) = GatherPairs(plane, first);
        var (lowerLeft, lowerRight) = GatherPairs(plane, first + All(stride));
        return VectorMath.Mix(
            VectorMath.Mix(upperLeft, upperRight, across), VectorMath.Mix(lowerLeft, lowerRight, across), down);
    }

    [MethodImpl(Kernel)]
    private Floats Filtered(ReadOnlySpan<float> plane, Ints first, int stride, Floats across, Floats down)
    {
        if (_taps == 1)
        {
            return Gather(plane, first);
        }

        Span<Floats> weights = stackalloc Floats[_taps];
        var (sum, totalAcross, totalDown) = (Floats.Zero, Floats.Zero, Floats.Zero);
        for (var tap = 0; tap < _taps; tap++)
        {
            weights[tap] = filter.Weight(across + All(_taps / 2f - 1 - tap));
            totalAcross += weights[tap];
        }

        for (var row = 0; row < _taps; row++)
        {
            var rowSum = Floats.Zero;
            for (var tap = 0; tap < _taps; tap += 2)
            {
                var (left, right) = GatherPairs(plane, first + All(row * stride + tap));
                rowSum = Fma(right, weights[tap + 1], Fma(left, weights[tap], rowSum));
            }

            var weight = filter.Weight(down + All(_taps / 2f - 1 - row));
            sum = Fma(rowSum, weight, sum);
            totalDown += weight;
        }

        return sum / (totalAcross * totalDown);
    }

    /// <summary>Some vectors of a set, some of their samples, and some of those samples' lanes.</summary>
    private readonly record struct Share(Rect Vectors, int FirstSample, int Samples, int FirstLane, int Lanes)
    {
        public Floats Mask => First(FirstLane + Lanes) & ~First(FirstLane);

        public (Share First, Share Second) Halves()
        {
            var (x, y, width, height) = Vectors;
            if (width > 1 && width * Count > height)
            {
                return Cut(new(x, y, width / 2, height), new(x + width / 2, y, width - width / 2, height));
            }

            if (height > 1)
            {
                return Cut(new(x, y, width, height / 2), new(x, y + height / 2, width, height - height / 2));
            }

            return Lanes > 1
                ? (this with { Lanes = Lanes / 2 }, this with { FirstLane = FirstLane + Lanes / 2, Lanes = Lanes / 2 })
                : (this with { Samples = 1 }, this with { FirstSample = FirstSample + 1, Samples = Samples - 1 });
        }

        private (Share First, Share Second) Cut(Rect first, Rect second) =>
            (this with { Vectors = first }, this with { Vectors = second });
    }
}
