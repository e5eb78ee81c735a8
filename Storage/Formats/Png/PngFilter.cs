using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Png;

/// <summary>What a byte is predicted from, numbered as in the file.</summary>
internal enum PngFilter : byte
{
    None,
    Sub,
    Up,
    Average,
    Paeth,
}

/// <summary>Turns rows into the differences from their predictions.</summary>
internal static class PngFilters
{
    /// <summary>How far past its end a filtered row may be written.</summary>
    public const int Slack = 64;

    /// <summary>Filters <paramref name="length"/> bytes from a pixel on, as if its row began there.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Apply(PngFilter filter, PackedPixels pixels, int x, int y, int length, Span<byte> target)
    {
        ReadOnlySpan<byte> source = pixels.Padded;
        var pixelBytes = pixels.PixelBytes;
        var row = pixels.Offset(x, y);
        var rowAbove = filter < PngFilter.Up ? row : row - pixels.RowBytes;
        var hasLeft = Vector512.GreaterThanOrEqual(Vector512<byte>.Indices, Vector512.Create((byte)pixelBytes));
        for (var at = 0; at < length; at += Vector512<byte>.Count)
        {
            var left = Lanes.Load(source, row + at - pixelBytes) & hasLeft;
            var above = Lanes.Load(source, rowAbove + at);
            var prediction = filter switch
            {
                PngFilter.Sub => left,
                PngFilter.Up => above,
                PngFilter.Average => (left & above) + ((left ^ above) >>> 1),
                PngFilter.Paeth => Paeth(left, above, Lanes.Load(source, rowAbove + at - pixelBytes) & hasLeft),
                _ => Vector512<byte>.Zero,
            };
            Lanes.Store(target, at, Lanes.Load(source, row + at) - prediction);
            hasLeft = Vector512<byte>.AllBitsSet;
        }
    }

    /// <summary>Whichever of the three is nearest to left + above − corner, found without leaving bytes.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector512<byte> Paeth(Vector512<byte> left, Vector512<byte> above, Vector512<byte> corner)
    {
        var leftError = Gap(above, corner);
        var aboveError = Gap(left, corner);

        // Where both lie to one side of the corner, its error is the sum of theirs and it cannot win.
        var oneSide = Vector512.Equals(Vector512.LessThan(above, corner), Vector512.LessThan(left, corner));
        var cornerError = Gap(leftError, aboveError) | oneSide;
        var nearer = Lanes.Select(Vector512.LessThanOrEqual(leftError, aboveError), left, above);
        var nearerError = Vector512.Min(leftError, aboveError);
        return Lanes.Select(Vector512.LessThanOrEqual(nearerError, cornerError), nearer, corner);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector512<byte> Gap(Vector512<byte> a, Vector512<byte> b) =>
        Vector512.Max(a, b) - Vector512.Min(a, b);
}
