using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>
/// Shows a colour as an ordered mix of two entries: the nearest, and one on the colour's far side. An index follows
/// from a pixel's colour and place alone, so what stands still does not flicker, as it does under error diffusion.
/// </summary>
internal sealed class PaletteDither : IDisposable
{
    private const int CacheBits = 16;
    private const int Side = 8;

    private readonly Palette _palette;
    private readonly Blob _cache = Blob.Rent<Mix>(1 << CacheBits);

    public PaletteDither(Palette palette)
    {
        _palette = palette;
        _cache.As<Mix>().Fill(new Mix(GifColors.Clear, Palette.ClearIndex, Palette.ClearIndex, 0));
    }

    [MethodImpl(Lanes.Kernel)]
    public void MapRow(ReadOnlySpan<int> colors, int left, int y, Span<byte> indices)
    {
        var cache = _cache.As<Mix>();
        Span<int> thresholds = stackalloc int[Side];
        for (var x = 0; x < Side; x++)
        {
            thresholds[x] = Bayer(left + x, y);
        }

        for (var x = 0; x < indices.Length; x++)
        {
            ref var mix = ref cache[(int)((uint)colors[x] * 0x9E3779B1u >> (32 - CacheBits))];
            if (mix.Color != colors[x])
            {
                mix = Find(colors[x]);
            }

            indices[x] = thresholds[x % Side] < mix.Share ? mix.Far : mix.Near;
        }
    }

    public void Dispose() => _cache.Dispose();

    /// <summary>From 0 to 63: the bits of x ^ y and of y, woven and reversed.</summary>
    private static int Bayer(int x, int y)
    {
        var rank = 0;
        for (var bit = 0; bit < 3; bit++)
        {
            rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
        }

        return rank;
    }

    [MethodImpl(Lanes.Kernel)]
    private Mix Find(int color)
    {
        if (color == GifColors.Clear)
        {
            return new Mix(color, Palette.ClearIndex, Palette.ClearIndex, 0);
        }

        var wanted = Point.Of(color);
        var near = _palette.Nearest(wanted.Red, wanted.Green, wanted.Blue);
        var start = Point.Of(_palette.Colors[near]);
        var error = wanted - start;
        var far = _palette.Nearest(wanted.Red + error.Red, wanted.Green + error.Green, wanted.Blue + error.Blue, near);
        var step = Point.Of(_palette.Colors[far]) - start;
        var length = Math.Max(step.Dot(step), 1);
        var share = (Side * Side * Math.Max(error.Dot(step), 0) + length / 2) / length;
        return new Mix(color, (byte)near, (byte)far, (byte)share);
    }

    /// <param name="Share">How many pixels in 64 take the far entry.</param>
    private readonly record struct Mix(int Color, byte Near, byte Far, byte Share);

    private readonly record struct Point(int Red, int Green, int Blue)
    {
        public static Point operator -(Point a, Point b) => new(a.Red - b.Red, a.Green - b.Green, a.Blue - b.Blue);

        public static Point Of(int color) =>
            new(GifColors.Part(color, 0), GifColors.Part(color, 1), GifColors.Part(color, 2));

        public int Dot(Point other) => Red * other.Red + Green * other.Green + Blue * other.Blue;
    }
}
