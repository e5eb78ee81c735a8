using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

/// <summary>A run of colours as straight segments, ready to look up. Segment i leads from stop i to the next.</summary>
internal sealed class RampTable
{
    private readonly int _stops;
    private readonly bool _stepped;
    private readonly float[][] _values;
    private readonly float[][] _changes;
    private readonly float[]? _starts;
    private readonly float[]? _rates;

    /// <param name="sample">A stop's value in a channel, with straight alpha.</param>
    /// <param name="positions">Null for evenly spaced stops.</param>
    public RampTable(
        int stops, int channels, Func<int, int, float> sample, IReadOnlyList<double>? positions, bool stepped)
    {
        (_stops, _stepped) = (stops, stepped);
        _values = [.. Enumerable.Range(0, channels).Select(channel => Column(stop => Premultiplied(stop, channel)))];
        _changes = Array.ConvertAll(_values, values => Column(stop => stepped ? 0 : values[Next(stop)] - values[stop]));
        if (positions is not null)
        {
            _starts = Column(stop => (float)positions[stop]);
            _rates = Column(stop => 1 / Math.Max(_starts[Next(stop)] - _starts[stop], 1e-30f));
        }

        int Next(int stop) => Math.Min(stop + 1, stops - 1);

        float Premultiplied(int stop, int channel) =>
            sample(stop, channel) * (channels % 2 == 0 && channel < channels - 1 ? sample(stop, channels - 1) : 1);

        // A short column is read as one whole vector.
        float[] Column(Func<int, float> value) =>
            [.. Enumerable.Range(0, Math.Max(stops, Count)).Select(stop => stop < stops ? value(stop) : 0)];
    }

    /// <summary>The segment that a place from 0 to 1 falls in, and how far along it.</summary>
    [MethodImpl(Inline)]
    public Ints Locate(Floats place, out Floats along)
    {
        if (_starts is null)
        {
            var scaled = place * All((float)(_stepped ? _stops : _stops - 1));
            var whole = Min(Vector512.Floor(scaled), All(_stops - 1f));
            along = scaled - whole;
            return Truncate(whole);
        }

        var segment = Ints.Zero;
        for (var stop = 1; stop < _stops; stop++)
        {
            segment -= Vector512.GreaterThanOrEqual(place, All(_starts[stop])).AsInt32();
        }

        along = Clamp((place - Pick(_starts, segment)) * Pick(_rates, segment), 0, 1);
        return segment;
    }

    /// <summary>A channel of the colour there, premultiplied.</summary>
    [MethodImpl(Inline)]
    public Floats At(int channel, Ints segment, Floats along) =>
        Fma(Pick(_changes[channel], segment), along, Pick(_values[channel], segment));

    [MethodImpl(Inline)]
    private static Floats Pick(ReadOnlySpan<float> column, Ints segment) =>
        column.Length == Count ? PickNear(column, 0, segment) : Gather(column, segment);
}
