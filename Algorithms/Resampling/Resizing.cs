using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Resampling;

/// <summary>Gives an image another size. Wrapped axes are filtered across their edges, so they stay seamless.</summary>
internal static class Resizing
{
    /// <summary>The most that one node shrinks an axis by, which bounds its taps and the region that it reads.</summary>
    private const int LargestShrink = 8;

    /// <summary>A larger shrink averages down to this many times the size, and the filter does the rest.</summary>
    private const int LeftToFilter = 4;

    /// <summary>An image is stored once each of its pixels stands for more computed pixels than this.</summary>
    private const int MostPixelsBehind = 16;

    /// <summary>Resizes, weighing colours by their alpha. An axis that keeps its length is not filtered.</summary>
    public static ImageNode To(ImageNode image, int width, int height, Filter filter = Filter.Mitchell) =>
        width == image.Shape.Width && height == image.Shape.Height
            ? image
            : Alpha.Filtered(image, weighted => EachChannel(weighted, width, height, filter));

    /// <summary>Resizes every channel alike, for premultiplied images and for data.</summary>
    public static ImageNode EachChannel(ImageNode image, int width, int height, Filter filter)
    {
        while (image.Shape.Width > (long)width * LargestShrink || image.Shape.Height > (long)height * LargestShrink)
        {
            image = Once(image, OnTheWay(image.Shape.Width, width), OnTheWay(image.Shape.Height, height), Filter.Box);
        }

        return Once(image, width, height, filter);
    }

    /// <summary>The next length towards a much shorter one: a multiple of it, so that the boxes nest.</summary>
    private static int OnTheWay(int from, int to)
    {
        if (from <= (long)to * LargestShrink)
        {
            return from;
        }

        var length = (long)to * LeftToFilter;
        while (length * LargestShrink < from)
        {
            length *= LargestShrink;
        }

        return (int)length;
    }

    private static ImageNode Once(ImageNode image, int width, int height, Filter filter)
    {
        // Resizing across is the slower half, so it runs on whichever image has fewer rows.
        var resized = height < image.Shape.Height ? Across(Down(image)) : Down(Across(image));
        var behind = Upstream.Fused(image).Select(node => node.Shape.Bounds.Pixels)
            .Append(image.Shape.Bounds.Pixels).Max();
        resized.MustBeStored |= resized != image && behind > MostPixelsBehind * resized.Shape.Bounds.Pixels;
        return resized;

        ImageNode Across(ImageNode from) => from.Shape.Width == width ? from : new ResizedAcross(from, width, filter);

        ImageNode Down(ImageNode from) => from.Shape.Height == height ? from : new ResizedDown(from, height, filter);
    }
}
