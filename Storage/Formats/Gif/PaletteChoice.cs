using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>
/// Chooses a palette: the box with the most error is split again and again, and k-means settles the rest.
/// </summary>
internal static class PaletteChoice
{
    private const int Refinements = 3;

    /// <summary>At least one colour and at most <paramref name="most"/>.</summary>
    public static int[] Of(CountedColor[] census, int most)
    {
        if (census.Length <= most)
        {
            return [.. census.Select(each => each.Color).DefaultIfEmpty()];
        }

        // By plain counts, a wide background would leave a small highlight no colours.
        var colors = Array.ConvertAll(census, each => each with { Count = (int)Math.Sqrt(each.Count) });
        List<Box> boxes = [Measure(colors)];
        while (boxes.Count < most && boxes.MaxBy(box => box.Error) is { Error: > 0 } worst)
        {
            var lower = Partition(worst);
            boxes[boxes.IndexOf(worst)] = Measure(worst.Colors[..lower]);
            boxes.Add(Measure(worst.Colors[lower..]));
        }

        int[] palette = [.. boxes.Select(box => box.Mean)];
        for (var round = 0; round < Refinements; round++)
        {
            Refine(palette, colors);
        }

        return palette;
    }

    [MethodImpl(Lanes.Kernel)]
    private static Box Measure(Memory<CountedColor> colors)
    {
        Span<long> sums = stackalloc long[4];
        foreach (var (color, count) in colors.Span)
        {
            ColorCensus.Accumulate(sums, color, count);
        }

        var box = new Box(colors, ColorCensus.Mean(sums), 0, 0, 0);
        for (var axis = 0; axis < 3; axis++)
        {
            var (middle, error) = ((double)sums[axis] / sums[3], 0.0);
            foreach (var (color, count) in colors.Span)
            {
                var offset = GifColors.Part(color, axis) - middle;
                error += count * offset * offset;
            }

            box = error > box.Error ? box with { Axis = axis, Middle = middle, Error = error } : box;
        }

        return box;
    }

    /// <summary>Moves the colours below the box's middle to its front, and counts them.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static int Partition(Box box)
    {
        var colors = box.Colors.Span;
        var lower = 0;
        for (var index = 0; index < colors.Length; index++)
        {
            if (GifColors.Part(colors[index].Color, box.Axis) < box.Middle)
            {
                (colors[lower], colors[index]) = (colors[index], colors[lower]);
                lower++;
            }
        }

        return lower;
    }

    /// <summary>Moves each entry to the mean of the colours that are nearest to it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Refine(int[] palette, CountedColor[] colors)
    {
        var search = new Palette(palette);
        var sums = new long[4 * palette.Length];
        foreach (var (color, count) in colors)
        {
            var nearest = search.Nearest(GifColors.Part(color, 0), GifColors.Part(color, 1), GifColors.Part(color, 2));
            ColorCensus.Accumulate(sums.AsSpan(4 * nearest), color, count);
        }

        for (var index = 0; index < palette.Length; index++)
        {
            palette[index] = sums[4 * index + 3] > 0 ? ColorCensus.Mean(sums.AsSpan(4 * index)) : palette[index];
        }
    }

    /// <param name="Axis">The axis with the most squared error, which is <paramref name="Error"/>.</param>
    /// <param name="Middle">The mean along that axis.</param>
    private sealed record Box(Memory<CountedColor> Colors, int Mean, int Axis, double Middle, double Error);
}
