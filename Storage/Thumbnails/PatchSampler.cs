using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Thumbnails;

/// <summary>Makes one task's patch of a thumbnail, from the blocks of its piece as they go by.</summary>
internal sealed class PatchSampler
{
    private readonly ThumbnailPlan _plan;
    private readonly StageTask _task;
    private readonly int _channels;
    private readonly Rect _cells;
    private readonly int[] _columns;
    private readonly int[] _rows;

    /// <summary>For each row of cells, each channel's sums.</summary>
    private readonly Blob _sums;

    public PatchSampler(ThumbnailPlan plan, StageTask task, Rect piece, int channels)
    {
        (_plan, _task, _channels) = (plan, task, channels);
        var (across, down) = (plan.Across.CellsOf(piece.X), plan.Down.CellsOf(piece.Y));
        _cells = new Rect(across.First, down.First, across.Count, down.Count);
        _columns = plan.Across.PositionsIn(piece.X, piece.Right);
        _rows = plan.Down.PositionsIn(piece.Y, piece.Bottom);
        _sums = Blob.Rent<float>(_cells.Pixels * channels);
        _sums.Bytes.Clear();
    }

    /// <summary>An ordered dither of four by four, which hides the steps of five bits.</summary>
    private static ReadOnlySpan<byte> Dither => [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

    [MethodImpl(Lanes.Kernel)]
    public void Add(Tile block)
    {
        var (area, taps) = (block.Area, _plan.Across.Taps);
        var (left, right) = (CountBelow(_columns, area.X), CountBelow(_columns, area.Right));
        for (var row = CountBelow(_rows, area.Y); row < _rows.Length && _rows[row] < area.Bottom; row++)
        {
            for (var channel = 0; channel < _channels; channel++)
            {
                var samples = block.Row(channel, _rows[row]);
                var sums = SumsOf(row / _plan.Down.Taps, channel);
                for (var (column, cell) = (left, left / taps); column < right; cell++)
                {
                    var sum = sums[cell];
                    for (var end = Math.Min(right, (cell + 1) * taps); column < end; column++)
                    {
                        sum += samples[_columns[column] - area.X];
                    }

                    sums[cell] = sum;
                }
            }
        }
    }

    /// <summary>Takes whole rows of interleaved 8-bit samples.</summary>
    public void Add(ReadOnlySpan<byte> strip, Rect area)
    {
        for (var row = CountBelow(_rows, area.Y); row < _rows.Length && _rows[row] < area.Bottom; row++)
        {
            var samples = strip[((_rows[row] - area.Y) * area.Width * _channels)..];
            for (var channel = 0; channel < _channels; channel++)
            {
                var sums = SumsOf(row / _plan.Down.Taps, channel);
                for (var column = 0; column < _columns.Length; column++)
                {
                    sums[column / _plan.Across.Taps] += samples[_columns[column] * _channels + channel] / 255f;
                }
            }
        }
    }

    /// <summary>Encodes the patch, and stores it as one of the task's blobs.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Write()
    {
        var patch = Thumbnail.RentPatch(_plan.Across.Cells, _plan.Down.Cells, _cells, out var pixels);
        var scale = 1f / (_plan.Across.Taps * _plan.Down.Taps);
        var (step, hasAlpha) = (_channels >= 3 ? 1 : 0, _channels % 2 == 0);
        for (var y = 0; y < _cells.Height; y++)
        {
            Span<float> red = SumsOf(y, 0), green = SumsOf(y, step), blue = SumsOf(y, 2 * step);
            var alpha = SumsOf(y, _channels - 1);
            for (var x = 0; x < _cells.Width; x++)
            {
                var threshold = (Dither[(_cells.Y + y) % 4 * 4 + (_cells.X + x) % 4] + 0.5f) / 16;
                var opaque = !hasAlpha || alpha[x] * scale > threshold ? 1 : 0;
                pixels[y * _cells.Width + x] = (ushort)(opaque << 15
                    | FiveBits(red[x] * scale, threshold) << 10
                    | FiveBits(green[x] * scale, threshold) << 5
                    | FiveBits(blue[x] * scale, threshold));
            }
        }

        _sums.Dispose();
        _task.Write(ThumbnailPlan.Slot, patch);
    }

    [MethodImpl(Lanes.Inline)]
    private static int FiveBits(float value, float threshold) => Math.Clamp((int)(31 * value + threshold), 0, 31);

    private static int CountBelow(int[] rising, int limit) =>
        rising.AsSpan().IndexOfAnyInRange(limit, int.MaxValue) is >= 0 and var index ? index : rising.Length;

    [MethodImpl(Lanes.Inline)]
    private Span<float> SumsOf(int row, int channel) =>
        _sums.As<float>().Slice((row * _channels + channel) * _cells.Width, _cells.Width);
}
