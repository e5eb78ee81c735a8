using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>Colours as 0xRRGGBB. A GIF's pixel is either opaque or clear.</summary>
internal static class GifColors
{
    public const int Clear = -1;

    public delegate void RowTaker(ReadOnlySpan<int> colors, int left, int y);

    public static int Of(int red, int green, int blue) => red << 16 | green << 8 | blue;

    /// <param name="axis">0 for red, 1 for green and 2 for blue.</param>
    [MethodImpl(Lanes.Inline)]
    public static int Part(int color, int axis) => color >> (16 - 8 * axis) & 0xFF;

    /// <summary>Hands over every row of every block of the task's frame.</summary>
    public static void ReadFrame(StageTask task, ImageNode image, RowTaker take, PatchSampler? sampler = null)
    {
        using var evaluator = task.Evaluator();
        foreach (var block in evaluator.Blocks(image.Shape.Bounds, image))
        {
            using var pixels = evaluator.Read(image, block);
            sampler?.Add(pixels);
            using var colors = Blob.Rent<int>(Lanes.RoundUp(block.Width));
            for (var y = block.Y; y < block.Bottom; y++)
            {
                ReadRow(pixels, y, colors.As<int>());
                take(colors.As<int>()[..block.Width], block.X, y);
            }
        }
    }

    /// <summary>Fills <paramref name="colors"/> in whole vectors. Less than half opaque is clear.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void ReadRow(Tile block, int y, Span<int> colors)
    {
        var step = block.Channels < 3 ? 0 : 1;
        var red = block.PaddedRow(0, y);
        var green = block.PaddedRow(step, y);
        var blue = block.PaddedRow(2 * step, y);
        var alpha = block.Channels % 2 == 0 ? block.PaddedRow(block.Channels - 1, y) : [];
        for (var x = 0; x < block.Width; x += Lanes.Count)
        {
            var color = Bytes(red, x) << 16 | Bytes(green, x) << 8 | Bytes(blue, x);
            var isClear = alpha.IsEmpty ? Ints.Zero : Vector512.LessThan(Bytes(alpha, x), Lanes.All(128));
            Lanes.Store(colors, x, color | isClear);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Ints Bytes(ReadOnlySpan<float> row, int x) =>
        (Samples.Round(Lanes.Load(row, x)).AsInt32() >> 8) & Lanes.All(0xFF);
}
