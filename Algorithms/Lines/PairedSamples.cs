using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>
/// Values from −1 to 1, two to a 32-bit word. Filters that follow a flow spend their time in gathers, and one gather
/// of a word fetches both.
/// </summary>
internal static class PairedSamples
{
    private const float Unit = 32767;

    /// <summary>Each pixel with its right-hand neighbour, for <see cref="Bilinear"/>.</summary>
    public static Tile Neighbours(Tile source) => Pair(source, 0, 1);

    /// <summary>Each pixel's first two channels.</summary>
    public static Tile Channels(Tile source) => Pair(source, 1, 0);

    /// <summary>
    /// The places of a row's next sixteen pixels. Lanes past its end repeat the last, so they stay in range.
    /// </summary>
    [MethodImpl(Inline)]
    public static Ints Places(int rowStart, int x, int width) =>
        All(rowStart) + Vector512.Min(Indices + All(x), All(width - 1));

    /// <summary>The pair nearest to an offset from each place.</summary>
    [MethodImpl(Inline)]
    public static (Floats First, Floats Second) Nearest(
        ReadOnlySpan<float> pairs, int stride, Ints places, Floats x, Floats y)
    {
        var words =
            Gather(pairs, places + Truncate(Fma(Vector512.Round(y), All((float)stride), Vector512.Round(x)))).AsInt32();
        return (Low(words) * All(1 / Unit), High(words) * All(1 / Unit));
    }

    /// <summary>The value at an offset from each place. Offsets, unlike coordinates, round alike in every tile.</summary>
    [MethodImpl(Inline)]
    public static Floats Bilinear(ReadOnlySpan<float> pairs, int stride, Ints places, Floats x, Floats y)
    {
        var (left, top) = (Vector512.Floor(x), Vector512.Floor(y));
        var corner = places + Truncate(Fma(top, All((float)stride), left));
        var (above, below) = (Gather(pairs, corner).AsInt32(), Gather(pairs, corner + All(stride)).AsInt32());
        var upper = VectorMath.Mix(Low(above), High(above), x - left);
        var lower = VectorMath.Mix(Low(below), High(below), x - left);
        return VectorMath.Mix(upper, lower, y - top) * All(1 / Unit);
    }

    [MethodImpl(Kernel)]
    private static Tile Pair(Tile source, int secondChannel, int secondOffset)
    {
        var pairs = Tile.Rent(source.Area, 1);
        for (var y = source.Area.Y; y < source.Area.Bottom; y++)
        {
            ReadOnlySpan<float> first = source.PaddedRow(0, y);
            ReadOnlySpan<float> second = source.PaddedRow(secondChannel, y)[secondOffset..];
            var row = pairs.PaddedRow(0, y);
            for (var x = 0; x < source.Width; x += Count)
            {
                Store(row, x, ((Encode(Load(first, x)) & All(0xFFFF)) | (Encode(Load(second, x)) << 16)).AsSingle());
            }
        }

        return pairs;
    }

    [MethodImpl(Inline)]
    private static Ints Encode(Floats value) => Truncate(Vector512.Round(Clamp(value, -1, 1) * All(Unit)));

    [MethodImpl(Inline)]
    private static Floats Low(Ints words) => ToFloats((words << 16) >> 16);

    [MethodImpl(Inline)]
    private static Floats High(Ints words) => ToFloats(words >> 16);
}
