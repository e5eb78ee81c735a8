using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>An octave as it stands at one frame.</summary>
internal sealed record PlacedOctave(NoiseGrid Grid, AxisMap X, AxisMap Y, float Weight, float Phase);

/// <summary>The part of an octave under one block: the grid rows that it needs, widened to the block's pixels.</summary>
internal sealed class EnlargedOctave(PlacedOctave octave, Rect area, Filter filter, Evaluator evaluator) : IDisposable
{
    /// <summary>Grid rows are drawn a few at a time, so that they are still in the first-level cache when read.</summary>
    private const int RowsAtOnce = 16;

    private readonly AxisTaps _columns = new(octave.X, area.X, area.Width, filter);
    private readonly AxisTaps _rows = new(octave.Y, area.Y, area.Height, filter, octave.Weight);
    private Tile? _saved;

    public int Taps => _rows.Taps;

    public int WidenedFloats => _rows.CellsUsed * Stride;

    // An odd number of vectors spreads rows over all cache sets.
    private int Stride => _columns.Stride | Count;

    /// <summary>Writes <see cref="WidenedFloats"/> values.</summary>
    public void Widen(int channel, Span<float> widened)
    {
        var cellStride = RoundUp(_columns.Cells) + Count;
        using var blob = Blob.Rent<float>(cellStride * RowsAtOnce);
        for (var first = 0; first < _rows.CellsUsed; first += RowsAtOnce)
        {
            var rows = Math.Min(RowsAtOnce, _rows.CellsUsed - first);
            FillRows(blob.As<float>(), cellStride, channel, first, rows);
            WidenRows(blob.As<float>(), cellStride, rows, widened[(first * Stride)..]);
        }
    }

    /// <param name="start">Where this octave's widened rows start.</param>
    public void ListTerms(int start, Span<int> starts, Span<float> weights, int terms) =>
        _rows.ListTerms(start, Stride, starts, weights, terms);

    public void Dispose()
    {
        _columns.Dispose();
        _rows.Dispose();
        _saved?.Dispose();
    }

    private void FillRows(Span<float> cells, int cellStride, int channel, int first, int rows)
    {
        _saved ??= octave.Grid.ReadSaved(evaluator, _columns.FirstCell, _rows.FirstCell, _columns.Cells, _rows.CellsUsed);
        for (var row = 0; row < rows; row++)
        {
            var gridRow = _rows.FirstCell + first + row;
            var saved =
                _saved is null ? [] : _saved.PaddedRow(octave.Grid.SavedChannel(channel), _saved.Area.Y + first + row);
            octave.Grid.FillRow(
                cells[(row * cellStride)..], channel, gridRow, _columns.FirstCell, _columns.Cells, octave.Phase, saved);
        }
    }

    [MethodImpl(Kernel)]
    private void WidenRows(ReadOnlySpan<float> cells, int cellStride, int rows, Span<float> widened)
    {
        ReadOnlySpan<int> offsets = _columns.Offsets;
        ReadOnlySpan<float> weights = _columns.Weights;
        var (width, stride) = (_columns.Stride, Stride);
        for (var x = 0; x < width; x += Count)
        {
            var from = offsets[x];
            if (Taps != 4 || offsets[x + Count - 1] - from >= Count)
            {
                WidenAnyTaps(cells, cellStride, rows, widened, x);
                continue;
            }

            var near = Load(offsets, x) - All(from);
            var (w0, w1) = (Load(weights, x), Load(weights, x + width));
            var (w2, w3) = (Load(weights, x + 2 * width), Load(weights, x + 3 * width));
            for (int row = 0, to = x; row < rows; row++, from += cellStride, to += stride)
            {
                var sum = PickNear(cells, from, near) * w0;
                sum = Fma(PickNear(cells, from + 1, near), w1, sum);
                sum = Fma(PickNear(cells, from + 2, near), w2, sum);
                Store(widened, to, Fma(PickNear(cells, from + 3, near), w3, sum));
            }
        }
    }

    /// <summary>The same arithmetic for one vector of columns, with any filter and at any scale.</summary>
    [MethodImpl(Kernel)]
    private void WidenAnyTaps(ReadOnlySpan<float> cells, int cellStride, int rows, Span<float> widened, int x)
    {
        ReadOnlySpan<float> weights = _columns.Weights;
        var first = _columns.Offsets[x];
        var offsets = Load<int>(_columns.Offsets, x) - All(first);
        var areNear = offsets[Count - 1] < Count;
        for (var row = 0; row < rows; row++)
        {
            var sum = Floats.Zero;
            for (int tap = 0, from = first + row * cellStride; tap < Taps; tap++, from++)
            {
                var values = areNear ? PickNear(cells, from, offsets) : Gather(cells[from..], offsets);
                sum = Fma(values, Load(weights, x + tap * _columns.Stride), sum);
            }

            Store(widened, row * Stride + x, sum);
        }
    }
}
