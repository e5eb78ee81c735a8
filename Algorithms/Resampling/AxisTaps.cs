using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Resampling;

/// <summary>Where pixels fall on a grid, along one axis: pixel p is at p · Scale + Origin, in cells.</summary>
internal sealed record AxisMap(double Scale, double Origin);

/// <summary>For a run of pixels along one axis, the grid cells that each reads and their weights.</summary>
internal sealed class AxisTaps : IDisposable
{
    private readonly Blob _offsets;
    private readonly Blob _weights;
    private readonly int _pixels;

    /// <param name="spread">How much the filter is widened, so that a shrink misses no cell.</param>
    public AxisTaps(AxisMap map, int firstPixel, int pixels, Filter filter, float gain = 1, double spread = 1)
    {
        // A box whose edges fall inside cells takes part of one more.
        Taps = (int)Math.Ceiling(filter.Taps() * spread) + (filter == Filter.Box && spread % 1 != 0 ? 1 : 0);
        _pixels = pixels;
        Stride = RoundUp(pixels);
        _offsets = Blob.Rent<int>(Stride);
        _weights = Blob.Rent<float>(Stride * Taps);

        // From here on, a position's whole part is the pixel's first tap.
        var origin = map.Origin + 1 - Taps / 2.0;
        var firstCell = Math.Floor(Math.FusedMultiplyAdd(firstPixel, map.Scale, origin));
        Locate(map.Scale, origin, firstPixel, firstCell);
        Weigh(filter, gain, (float)spread);
        FirstCell = (long)firstCell;
        Cells = Offsets[Stride - 1] + Taps;
        CellsUsed = Offsets[pixels - 1] + Taps;
    }

    public int Taps { get; }

    /// <summary>The number of pixels, rounded up to whole vectors.</summary>
    public int Stride { get; }

    public long FirstCell { get; }

    /// <summary>The cells that whole vectors of pixels read.</summary>
    public int Cells { get; }

    /// <summary>The cells that the pixels themselves read.</summary>
    public int CellsUsed { get; }

    /// <summary>Each pixel's first tap, counted from <see cref="FirstCell"/>.</summary>
    public Span<int> Offsets => _offsets.As<int>();

    /// <summary>Each tap's weights for every pixel, <see cref="Stride"/> apart.</summary>
    public Span<float> Weights => _weights.As<float>();

    /// <summary>
    /// For each pixel row, writes where its taps' rows start and what they weigh, for <see cref="RowSums"/>.
    /// </summary>
    /// <param name="start">Where the row of <see cref="FirstCell"/> starts.</param>
    /// <param name="terms">The entries from one pixel row to the next.</param>
    [MethodImpl(Kernel)]
    public void ListTerms(int start, int rowStride, Span<int> starts, Span<float> weights, int terms)
    {
        var offsets = Offsets[.._pixels];
        for (var tap = 0; tap < Taps; tap++, start += rowStride)
        {
            var tapWeights = Weights.Slice(tap * Stride, offsets.Length);
            for (int row = 0, at = tap; row < offsets.Length; row++, at += terms)
            {
                starts[at] = start + offsets[row] * rowStride;
                weights[at] = tapWeights[row];
            }
        }
    }

    public void Dispose()
    {
        _offsets.Dispose();
        _weights.Dispose();
    }

    /// <summary>Leaves each pixel's fraction in the first tap's weights. A float could not resolve a position.</summary>
    [MethodImpl(Kernel)]
    private void Locate(double scale, double origin, int firstPixel, double firstCell)
    {
        var offsets = Offsets;
        var fractions = Weights;
        var (step, start, first) = (Vector512.Create(scale), Vector512.Create(origin), Vector512.Create(firstCell));
        for (var index = 0; index < Stride; index += Count)
        {
            var pixels = Vector512.Create(0.0, 1, 2, 3, 4, 5, 6, 7) + Vector512.Create<double>(firstPixel + index);
            var low = Vector512.FusedMultiplyAdd(pixels, step, start);
            var high = Vector512.FusedMultiplyAdd(pixels + Vector512.Create(8.0), step, start);
            var (lowCell, highCell) = (Vector512.Floor(low), Vector512.Floor(high));
            Store(offsets, index, Truncate(Vector512.Narrow(lowCell - first, highCell - first)));
            Store(fractions, index, Vector512.Narrow(low - lowCell, high - highCell));
        }
    }

    [MethodImpl(Kernel)]
    private void Weigh(Filter filter, float gain, float spread)
    {
        var weights = Weights;
        for (var index = 0; index < Stride; index += Count)
        {
            var toFirstTap = Load<float>(weights, index) + All(Taps / 2f - 1);
            var sum = Floats.Zero;
            for (var tap = 0; tap < Taps; tap++)
            {
                var distance = toFirstTap - All((float)tap);
                var weight = spread == 1 ? filter.Weight(distance) : filter.SpreadWeight(distance, spread);
                Store(weights, tap * Stride + index, weight);
                sum += weight;
            }

            var scale = All(gain) / sum;
            for (var at = index; at < weights.Length; at += Stride)
            {
                Store(weights, at, Load<float>(weights, at) * scale);
            }
        }
    }
}
