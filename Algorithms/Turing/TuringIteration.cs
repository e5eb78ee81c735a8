using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// One iteration over an area. At each pixel, the scale whose two means differ least moves the value towards its
/// activator's side, and the colour towards its own.
/// </summary>
internal sealed class TuringIteration : IDisposable
{
    /// <summary>
    /// Enough for windows up to a radius of 255. Larger ones average coarser samples, but far more of them.
    /// </summary>
    private const int FineBits = 13;

    /// <summary>So many columns of every mean fit the first-level cache.</summary>
    private const int ColumnsAtOnce = 512;

    private readonly Dictionary<int, Tile> _rotated = [];
    private readonly Dictionary<(int Order, int Bits), SummedArea> _tables = [];
    private readonly SummedArea[] _tableOfMean;
    private readonly MeanWindow[] _windows;
    private readonly Scale[] _scales;
    private readonly TuringRule _rule;
    private readonly ImageShape _valueShape;
    private readonly Rect _area;
    private readonly Func<Rect, Tile> _read;
    private readonly Rescale _rescale;

    /// <param name="read">Gives any region of the last state that lies inside the image.</param>
    public TuringIteration(TuringRule rule, ImageShape shape, Rect area, Func<Rect, Tile> read, Rescale rescale)
    {
        (_rule, _valueShape, _area, _read, _rescale) = (rule, shape with { Channels = 1 }, area, read, rescale);
        (_windows, _scales) = ([.. rule.Windows], [.. rule.Scales]);
        var coarseBits = _windows.Min(window => window.SampleBits);
        _tableOfMean = [.. rule.Means.Zip(_windows, (mean, window) =>
            TableFor(mean.Order, window.SampleBits >= FineBits ? FineBits : coarseBits))];
    }

    /// <summary>Of the rows that have been filled.</summary>
    public Rescale Extremes { get; private set; } = Rescale.None;

    /// <summary>Fills rows of the next state, not yet rescaled. Each call goes on below the last, at full width.</summary>
    public void Fill(Tile next, CancellationToken cancellation)
    {
        using var means = Blob.Rent<float>(ColumnsAtOnce * _windows.Length);
        using var winners = Blob.Rent<int>(RoundUp(_area.Width));
        var strips = new TileGrid(next.Area, next.Width, SummedArea.RowsAtOnce);
        for (var index = 0; index < strips.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var strip = strips[index];
            foreach (var table in _tables.Values)
            {
                table.MoveDownTo(strip.Bottom);
            }

            using var last = _read(strip);
            using var values = _rule.Order == 1 ? last.View(strip) : Read(_rule.Order, strip);
            for (var y = strip.Y; y < strip.Bottom; y++)
            {
                StepRow(y, values.PaddedRow(0, y), next.PaddedRow(0, y), means.As<float>(), winners.As<int>());
                Extremes = Extremes.With(next.PaddedRow(0, y), next.Width);
                for (var channel = 1; channel < next.Channels; channel++)
                {
                    Tint(winners.As<int>(), channel - 1, last.PaddedRow(channel, y), next.PaddedRow(channel, y));
                }
            }
        }
    }

    public void Dispose()
    {
        foreach (var held in _rotated.Values.Concat<IDisposable>(_tables.Values))
        {
            held.Dispose();
        }
    }

    private SummedArea TableFor(int order, int bits) => _tables.GetValueOrDefault((order, bits))
        ?? (_tables[(order, bits)] = new SummedArea(_area, _rule.Border, bits, strip => Read(order, strip), _rescale));

    /// <summary>Any part of the area and its border, averaged over so many rotations.</summary>
    private Tile Read(int order, Rect region)
    {
        if (order == 1)
        {
            return Borders.Read(_valueShape, region, _read);
        }

        if (!_rotated.TryGetValue(order, out var rotated))
        {
            var rotations = new Rotations(_valueShape, order, 1, _read);
            _rotated[order] = rotated = Borders.Read(_valueShape, _area.Inflate(_rule.Border), rotations.Average);
        }

        return rotated.View(region);
    }

    [MethodImpl(Kernel)]
    private void StepRow(int y, ReadOnlySpan<float> values, Span<float> next, Span<float> means, Span<int> winners)
    {
        for (var x = 0; x < winners.Length; x += ColumnsAtOnce)
        {
            var width = Math.Min(ColumnsAtOnce, winners.Length - x);
            for (var index = 0; index < _windows.Length; index++)
            {
                _tableOfMean[index].Mean(_windows[index], _area.X + x, y, width, means[(index * ColumnsAtOnce)..]);
            }

            Compete(means, values[x..], next[x..], winners.Slice(x, width));
        }
    }

    [MethodImpl(Kernel)]
    private void Compete(ReadOnlySpan<float> means, ReadOnlySpan<float> values, Span<float> next, Span<int> winners)
    {
        var (scales, stretch) = (_scales, _rescale);
        for (var x = 0; x < winners.Length; x += Count)
        {
            var (least, change, winner) = (All(float.PositiveInfinity), Floats.Zero, Ints.Zero);
            for (var index = 0; index < scales.Length; index++)
            {
                var scale = scales[index];
                var gap = Load(means, scale.Activator * ColumnsAtOnce + x) - Load(means, scale.Inhibitor * ColumnsAtOnce + x);
                var variation = Vector512.Abs(gap) * All(scale.Weight);
                var wins = Vector512.LessThan(variation, least);
                least = Min(variation, least);
                var step = Select(Vector512.GreaterThan(gap, Floats.Zero), All(scale.Step), All(-scale.Step));
                change = Select(wins, step, change);
                winner = Select(wins.AsInt32(), All(index), winner);
            }

            Store(next, x, ShortSamples.Round(stretch.Map(Load(values, x)) + change));
            Store(winners, x, winner);
        }
    }

    [MethodImpl(Kernel)]
    private void Tint(ReadOnlySpan<int> winners, int channel, ReadOnlySpan<float> last, Span<float> next)
    {
        Span<float> colors = stackalloc float[RoundUp(_scales.Length)];
        for (var index = 0; index < _scales.Length; index++)
        {
            colors[index] = !_rule.KeepsShares ? _scales[index].Level(channel) : index == channel ? 1 : 0;
        }

        for (var x = 0; x < winners.Length; x += Count)
        {
            var winner = Load(winners, x);
            var color = _scales.Length <= Count ? PickNear(colors, 0, winner) : Gather(colors, winner);
            Store(next, x, ShortSamples.Round(VectorMath.Mix(Load(last, x), color, All(_rule.Drift))));
        }
    }
}
