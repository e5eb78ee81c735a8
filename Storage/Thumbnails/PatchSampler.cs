using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Thumbnails;

/// <summary>Makes one task's patch of a thumbnail, from the blocks of its piece as they go by.</summary>
internal sealed class PatchSampler
{
    private const ushort Opaque = 1 << 15;
    private const int Gray = 1 << 10 | 1 << 5 | 1;

    private readonly ThumbnailPlan _plan;
    private readonly StageTask _task;
    private readonly int _channels;
    private readonly Rect _cells;
    private readonly int[] _columns;
    private readonly int[] _rows;

    /// <summary>For each row of cells and each channel, the sum at each of the columns.</summary>
    private readonly Blob _sums;

    public PatchSampler(ThumbnailPlan plan, StageTask task, Rect piece, int channels)
    {
        (_plan, _task, _channels) = (plan, task, channels);
        var (across, down) = (plan.Across.CellsOf(piece.X), plan.Down.CellsOf(piece.Y));
        _cells = new Rect(across.First, down.First, across.Count, down.Count);
        _columns = plan.Across.PositionsIn(piece.X, piece.Right);
        _rows = plan.Down.PositionsIn(piece.Y, piece.Bottom);
        _sums = Blob.Rent<float>(_cells.Height * channels * _columns.Length);
        _sums.Bytes.Clear();
    }

    /// <summary>An ordered dither of four by four, which hides the steps of five bits.</summary>
    private static ReadOnlySpan<byte> Dither => [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

    [MethodImpl(Lanes.Kernel)]
    public void Add(Tile block)
    {
        var (area, taps) = (block.Area, _plan.Down.Taps);
        var left = CountBelow(_columns, area.X);
        var columns = _columns.AsSpan(left, CountBelow(_columns, area.Right) - left);
        for (var row = CountBelow(_rows, area.Y); row < _rows.Length && _rows[row] < area.Bottom; row++)
        {
            for (var channel = 0; channel < _channels; channel++)
            {
                var sums = SumsOf(row / taps, channel).Slice(left, columns.Length);
                AddSamples(block.Row(channel, _rows[row]), area.X, columns, sums);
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
                    sums[column] += samples[_columns[column] * _channels + channel] / 255f;
                }
            }
        }
    }

    /// <summary>Encodes the patch, and stores it as one of the task's blobs.</summary>
    public void Write()
    {
        var patch = Thumbnail.RentPatch(_plan.Across.Cells, _plan.Down.Cells, _cells, out var pixels);
        var hasAlpha = _channels % 2 == 0;
        pixels.Fill(hasAlpha ? (ushort)0 : Opaque);
        for (var row = 0; row < _cells.Height; row++)
        {
            for (var channel = 0; channel < _channels; channel++)
            {
                var (highest, unit) = hasAlpha && channel == _channels - 1 ? (1, Opaque)
                    : (31, _channels < 3 ? Gray : 1 << 5 * (2 - channel));
                Pack(SumsOf(row, channel), row, highest, unit, pixels.Slice(row * _cells.Width, _cells.Width));
            }
        }

        _sums.Dispose();
        _task.Write(ThumbnailPlan.Slot, patch);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void AddSamples(ReadOnlySpan<float> row, int left, ReadOnlySpan<int> columns, Span<float> sums)
    {
        for (var index = 0; index < columns.Length; index++)
        {
            sums[index] += row[columns[index] - left];
        }
    }

    private static int CountBelow(int[] rising, int limit) =>
        rising.AsSpan().IndexOfAnyInRange(limit, int.MaxValue) is >= 0 and var index ? index : rising.Length;

    /// <summary>Adds one channel to a row of pixels, as a level from 0 to <paramref name="highest"/> times its unit.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Pack(ReadOnlySpan<float> sums, int row, int highest, int unit, Span<ushort> pixels)
    {
        var (taps, left) = (_plan.Across.Taps, _cells.X);
        var scale = (float)highest / (taps * _plan.Down.Taps);
        var dither = Dither.Slice((_cells.Y + row) % 4 * 4, 4);
        for (var x = 0; x < pixels.Length; x++)
        {
            var sum = 0f;
            foreach (var column in sums.Slice(x * taps, taps))
            {
                sum += column;
            }

            var level = (int)(sum * scale + (dither[(left + x) & 3] + 0.5f) / 16);
            pixels[x] += (ushort)(unit * Math.Clamp(level, 0, highest));
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Span<float> SumsOf(int row, int channel) =>
        _sums.As<float>().Slice((row * _channels + channel) * _columns.Length, _columns.Length);
}
