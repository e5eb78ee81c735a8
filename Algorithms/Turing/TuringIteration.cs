using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Turing;

/// <summary>
/// One iteration over an area. At each pixel, the scale whose two means differ least moves the value towards its
/// activator's side. A state's channels are the value and, in colour, red, green and blue.
/// </summary>
/// <param name="read">Gives any region of the last state that lies inside the image.</param>
internal sealed class TuringIteration(TuringRule rule, ImageShape shape, Rect area, Func<Rect, Tile> read, Rescale rescale)
    : IDisposable
{
    /// <summary>
    /// Enough for windows up to a radius of 255. Larger ones average coarser samples, but far more of them.
    /// </summary>
    private const int FineBits = 13;

    private readonly Dictionary<int, Tile> _rotated = [];
    private readonly Dictionary<Table, SummedArea> _tables = [];
    private readonly ImageShape _valueShape = shape with { Channels = 1 };
    private readonly Scale[] _scales = [.. rule.Scales];

    /// <summary>The next state, which is not yet rescaled, and its extremes within the area.</summary>
    public (Tile State, Rescale Extremes) Run(CancellationToken cancellation)
    {
        var coarseBits = rule.Windows.Min(window => window.SampleBits);
        var kinds = rule.Means.Zip(rule.Windows, (mean, window) => new Table(mean.Order, window.SampleBits >= FineBits ? FineBits : coarseBits));
        var tables = kinds.Select(kind => TableFor(kind, cancellation)).ToArray();

        var stride = RoundUp(area.Width);
        using var means = Blob.Rent<float>(stride * tables.Length);
        using var winners = Blob.Rent<int>(stride);
        using var last = read(area);
        using var values = Read(rule.Order, area);
        var (next, extremes) = (Tile.Rent(area, shape.Channels), Rescale.None);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            for (var index = 0; index < tables.Length; index++)
            {
                tables[index].Mean(rule.Windows[index], area.X, y, area.Width, means.As<float>()[(index * stride)..]);
            }

            Compete(means.As<float>(), stride, values.PaddedRow(0, y), next.PaddedRow(0, y), winners.As<int>());
            extremes = extremes.With(next.PaddedRow(0, y), area.Width);
            for (var channel = 1; channel < shape.Channels; channel++)
            {
                Tint(winners.As<int>(), channel - 1, last.PaddedRow(channel, y), next.PaddedRow(channel, y));
            }
        }

        return (next, extremes);
    }

    public void Dispose()
    {
        foreach (var held in _rotated.Values.Concat<IDisposable>(_tables.Values))
        {
            held.Dispose();
        }
    }

    private SummedArea TableFor(Table kind, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return _tables.GetValueOrDefault(kind)
            ?? (_tables[kind] = new SummedArea(area.Inflate(rule.Border), kind.Bits, strip => Read(kind.Order, strip), rescale));
    }

    /// <summary>Any part of the area and its border, averaged over so many rotations.</summary>
    private Tile Read(int order, Rect region)
    {
        if (order == 1)
        {
            return Borders.Read(_valueShape, region, read);
        }

        if (!_rotated.TryGetValue(order, out var rotated))
        {
            _rotated[order] = rotated = Borders.Read(_valueShape, area.Inflate(rule.Border), new Rotations(shape, order, 1, read).Average);
        }

        return rotated.View(region);
    }

    [MethodImpl(Kernel)]
    private void Compete(ReadOnlySpan<float> means, int stride, ReadOnlySpan<float> values, Span<float> next, Span<int> winners)
    {
        var (scales, stretch) = (_scales, rescale);
        for (var x = 0; x < stride; x += Count)
        {
            var (least, change, winner) = (All(float.PositiveInfinity), Floats.Zero, Ints.Zero);
            for (var index = 0; index < scales.Length; index++)
            {
                var scale = scales[index];
                var gap = Load(means, scale.Activator * stride + x) - Load(means, scale.Inhibitor * stride + x);
                var variation = Vector512.Abs(gap) * All(scale.Weight);
                var wins = Vector512.LessThan(variation, least);
                least = Min(variation, least);
                change = Select(wins, Select(Vector512.GreaterThan(gap, Floats.Zero), All(scale.Step), All(-scale.Step)), change);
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
            colors[index] = Math.Clamp(_scales[index].Color.In(channel, 3), 0, 1);
        }

        for (var x = 0; x < winners.Length; x += Count)
        {
            var color = _scales.Length <= Count ? PickNear(colors, 0, Load(winners, x)) : Gather(colors, Load(winners, x));
            Store(next, x, ShortSamples.Round(VectorMath.Mix(Load(last, x), color, All(rule.Drift))));
        }
    }

    private sealed record Table(int Order, int Bits);
}
