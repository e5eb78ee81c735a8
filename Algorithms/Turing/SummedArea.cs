using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// For each point of a region, the sum of the samples above it and to its left. Samples are whole numbers and the sums
/// may overflow: the difference that gives a box is still exact, and so is the same from whichever region it is taken.
/// </summary>
internal sealed class SummedArea : IDisposable
{
    private const int RowsAtOnce = 64;

    private readonly Blob _sums;
    private readonly Rect _region;
    private readonly int _stride;
    private readonly int _one;

    /// <param name="bits">The bits of a sample beside its sign.</param>
    /// <param name="read">Gives any part of the region, which it then disposes.</param>
    public SummedArea(Rect region, int bits, Func<Rect, Tile> read, Rescale rescale)
    {
        // A row starts with a vector of zeros, and ends with room for a vector read at any offset.
        (_region, _one, _stride) = (region, (1 << bits) - 1, (RoundUp(region.Width) + 2 * Count) | Count);
        _sums = Blob.Rent<int>((long)_stride * (region.Height + 1));
        _sums.As<int>()[.._stride].Clear();
        var strips = new TileGrid(region, region.Width, RowsAtOnce);
        for (var index = 0; index < strips.Count; index++)
        {
            using var strip = read(strips[index]);
            Add(strip, rescale);
        }
    }

    /// <summary>Writes the means along a row, rounded up to whole vectors.</summary>
    [MethodImpl(Kernel)]
    public void Mean(MeanWindow window, int left, int y, int width, Span<float> means)
    {
        ReadOnlySpan<int> sums = _sums.As<int>();
        for (var index = 0; index < window.Boxes.Count; index++)
        {
            var (halfWidth, halfHeight, weight) = window.Boxes[index];
            var topLeft = (y - halfHeight - _region.Y) * _stride + Count - 1 + left - halfWidth - _region.X;
            var (across, down) = (2 * halfWidth + 1, (2 * halfHeight + 1) * _stride);
            var share = All((float)(weight / _one));
            for (int x = 0, at = topLeft; x < width; x += Count, at += Count)
            {
                var sum = Load(sums, at + down + across) - Load(sums, at + down) - Load(sums, at + across) + Load(sums, at);
                Store(means, x, Fma(ToFloats(sum), share, index == 0 ? Floats.Zero : Load<float>(means, x)));
            }
        }
    }

    public void Dispose() => _sums.Dispose();

    [MethodImpl(Kernel)]
    private void Add(Tile strip, Rescale rescale)
    {
        var sums = _sums.As<int>();
        var (one, width, stride) = (All((float)_one), strip.Width, _stride);
        for (var y = strip.Area.Y; y < strip.Area.Bottom; y++)
        {
            var row = strip.PaddedRow(0, y);
            var start = (y - _region.Y + 1) * stride + Count;
            var before = Ints.Zero;
            sums[start - 1] = 0;
            for (var x = 0; x < width; x += Count)
            {
                var running = RunningSum(Truncate(Vector512.Round(rescale.Map(Load<float>(row, x)) * one)));
                Store(sums, start + x, running + before + Load<int>(sums, start - stride + x));
                before += All(running[Count - 1]);
            }
        }
    }
}
