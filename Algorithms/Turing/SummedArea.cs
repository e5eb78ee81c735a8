using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// For each point of a region, the sum of the samples above it and to its left. Samples are whole numbers and the sums
/// may overflow: the difference that gives a box is still exact, and so is the same from whichever region it is taken.
/// The table moves down the region and keeps only the rows that a window can reach, so that they stay in the cache.
/// </summary>
internal sealed class SummedArea : IDisposable
{
    public const int RowsAtOnce = 16;

    private readonly Blob _sums;
    private readonly Rect _region;
    private readonly Func<Rect, Tile> _read;
    private readonly Rescale _rescale;
    private readonly int _reach;
    private readonly int _rows;
    private readonly int _stride;
    private readonly int _one;
    private int _summedTo;

    /// <param name="area">The pixels whose means are wanted.</param>
    /// <param name="reach">How far any window goes from its pixel.</param>
    /// <param name="bits">The bits of a sample beside its sign.</param>
    /// <param name="read">Gives any part of the area and its border, which it then disposes.</param>
    public SummedArea(Rect area, int reach, int bits, Func<Rect, Tile> read, Rescale rescale)
    {
        (_region, _reach, _one, _read, _rescale) = (area.Inflate(reach), reach, (1 << bits) - 1, read, rescale);

        // A row starts with a vector of zeros, and ends with room for a vector read at any offset.
        (_stride, _rows) = ((RoundUp(_region.Width) + 2 * Count) | Count, RowsKept(reach));
        _sums = Blob.Rent<int>((long)_stride * _rows);
        _sums.As<int>()[.._stride].Clear();
        _summedTo = _region.Y;
    }

    public static int RowsKept(int reach) => 2 * reach + RowsAtOnce + 1;

    /// <summary>Makes ready the means of up to <see cref="RowsAtOnce"/> rows that end here, and forgets earlier ones.</summary>
    public void MoveDownTo(int bottom)
    {
        while (_summedTo < bottom + _reach)
        {
            var height = Math.Min(RowsAtOnce, bottom + _reach - _summedTo);
            using var strip = _read(new Rect(_region.X, _summedTo, _region.Width, height));
            Add(strip);
            _summedTo += height;
        }
    }

    /// <summary>Writes the means along a row, rounded up to whole vectors.</summary>
    [MethodImpl(Kernel)]
    public void Mean(MeanWindow window, int left, int y, int width, Span<float> means)
    {
        ReadOnlySpan<int> sums = _sums.As<int>();
        for (var index = 0; index < window.Boxes.Length; index++)
        {
            var (halfWidth, halfHeight, weight) = window.Boxes[index];
            var before = left - halfWidth - _region.X - 1;
            var above = sums[(SumsAbove(y - halfHeight) + before)..];
            var below = sums[(SumsAbove(y + halfHeight + 1) + before)..];
            var (across, share) = (2 * halfWidth + 1, All((float)(weight / _one)));
            for (var x = 0; x < width; x += Count)
            {
                var sum = Load(below, x + across) - Load(below, x) - Load(above, x + across) + Load(above, x);
                Store(means, x, Fma(ToFloats(sum), share, index == 0 ? Floats.Zero : Load<float>(means, x)));
            }
        }
    }

    public void Dispose() => _sums.Dispose();

    /// <summary>Where the sums of all the rows above this one start.</summary>
    [MethodImpl(Inline)]
    private int SumsAbove(int y) => (y - _region.Y) % _rows * _stride + Count;

    [MethodImpl(Kernel)]
    private void Add(Tile strip)
    {
        var sums = _sums.As<int>();
        var (one, width, rescale) = (All((float)_one), strip.Width, _rescale);
        for (var y = strip.Area.Y; y < strip.Area.Bottom; y++)
        {
            var row = strip.PaddedRow(0, y);
            var (above, start) = (SumsAbove(y), SumsAbove(y + 1));
            var before = Ints.Zero;
            sums[start - 1] = 0;
            for (var x = 0; x < width; x += Count)
            {
                var running = RunningSum(Truncate(Vector512.Round(rescale.Map(Load<float>(row, x)) * one)));
                Store(sums, start + x, running + before + Load<int>(sums, above + x));
                before += All(running[Count - 1]);
            }
        }
    }
}
