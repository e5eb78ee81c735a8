using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

/// <summary>Converts between gray, gray and alpha, RGB and RGBA. An image that already fits passes through.</summary>
internal static class ChannelLayout
{
    /// <summary>One channel of luminance, as <see cref="Color.Gray"/> weighs it. Alpha is dropped.</summary>
    public static ImageNode Gray(ImageNode image) => Convert(image, 1);

    /// <summary>As <see cref="Gray"/>, but any alpha stays.</summary>
    public static ImageNode GrayAndAlpha(ImageNode image) => Convert(image, image.Shape.HasAlpha ? 2 : 1);

    /// <summary>
    /// Gray is repeated, colour becomes luminance, missing alpha is opaque and unwanted alpha is dropped.
    /// </summary>
    public static ImageNode Convert(ImageNode image, int channels)
    {
        var (from, to) = (image.Shape, image.Shape with { Channels = channels });
        if (from.Channels == channels)
        {
            return image;
        }

        var colors = from.ColorChannels > to.ColorChannels ? new LuminanceNode(image) : image;
        if (colors.Shape.Channels == channels)
        {
            return colors;
        }

        var sources = Enumerable.Range(0, to.ColorChannels)
            .Select(channel => new ChannelSource(colors, Math.Min(channel, from.ColorChannels - 1)));
        return new PackedChannels(to, [.. to.HasAlpha ? sources.Append(AlphaOf(image)) : sources]);
    }

    /// <summary>The fewest channels that lose nothing of images with these counts.</summary>
    public static int Covering(params IEnumerable<int> counts) =>
        counts.Aggregate(1, (a, b) => (a > 2 || b > 2 ? 3 : 1) + (a % 2 == 0 || b % 2 == 0 ? 1 : 0));

    /// <summary>Colours without alpha, joined to the alpha of another image if that has any.</summary>
    public static ImageNode WithAlphaOf(ImageNode colors, ImageNode image)
    {
        var sources = Enumerable.Range(0, colors.Shape.Channels).Select(channel => new ChannelSource(colors, channel));
        return image.Shape.HasAlpha ? new PackedChannels(colors.Shape, [.. sources, AlphaOf(image)]) : colors;
    }

    public static ChannelSource AlphaOf(ImageNode image) =>
        image.Shape.HasAlpha ? new ChannelSource(image, image.Shape.ColorChannels) : ChannelSource.Of(1);

    /// <summary>By the weights of Rec. 709, and exact for a gray.</summary>
    [MethodImpl(Inline)]
    public static Floats Luminance(Floats red, Floats green, Floats blue) =>
        Fma(blue - green, All(0.0722f), Fma(red - green, All(0.2126f), green));

    private sealed class LuminanceNode(ImageNode image) : ImageNode(image.Shape with { Channels = 1 }, [image])
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(image, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var red = source.PaddedRow(0, y);
                var green = source.PaddedRow(1, y);
                var blue = source.PaddedRow(2, y);
                var gray = target.PaddedRow(0, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(gray, x, Luminance(Load<float>(red, x), Load<float>(green, x), Load<float>(blue, x)));
                }
            }
        }
    }
}
