using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Pyramids;

/// <summary>
/// An image as 0.5 + Σ (enlarged page − 0.5), finest page first, just as fractal noise is made from its grids. A last
/// page at full size, about 0, holds what rounding took from that sum, so that floats come back bit for bit.
/// </summary>
internal static class Laplacian
{
    public static IReadOnlyList<ImageNode> Split(ImageNode image, double factor, int levels)
    {
        // From the coarsest on, each page holds what the coarser ones leave of the image at its size.
        var coarser = new List<ImageNode>();
        foreach (var shrunk in Shrink(image, factor, levels).Reverse())
        {
            var page = coarser.Count == 0 ? shrunk : Less(shrunk, Enlarged(coarser, shrunk.Shape));
            page.MustBeStored = true;
            coarser.Insert(0, page);
        }

        if (coarser.Count == 0)
        {
            return [image];
        }

        // This is Knuth's two-sum: the remainder is exact, since each step here is a single addition.
        var rest = Enlarged(coarser, image.Shape);
        var finest = Less(Upstream.ReadOften(image, 2), rest);
        return [finest, .. coarser, Less(image, Plus(finest, rest))];
    }

    public static ImageNode Collapse(IReadOnlyList<ImageNode> pages)
    {
        var channels = ChannelLayout.Covering(pages.Select(page => page.Shape.Channels));
        pages = [.. pages.Select(page => ChannelLayout.Convert(page, channels))];
        var levels = WithoutRemainder(pages);
        var sum = levels.Count == 1 ? levels[0] : Plus(levels[0], Enlarged([.. levels.Skip(1)], levels[0].Shape));
        return levels.Count == pages.Count ? sum : Plus(sum, pages[^1]);
    }

    /// <summary>
    /// Scales each level's detail. Levels past the last weight stay, and the remainder goes with the finest.
    /// </summary>
    public static IReadOnlyList<ImageNode> Weigh(IReadOnlyList<ImageNode> pages, IReadOnlyList<Track> weights)
    {
        var levels = WithoutRemainder(pages).Count;
        return [.. pages.Select((page, index) => index < levels
            ? Scaled(page, weights.ElementAtOrDefault(index), 0.5f)
            : Scaled(page, weights.ElementAtOrDefault(0), 0))];

        static ImageNode Scaled(ImageNode page, Track? weight, float middle) =>
            weight is null or { Least: 1, Greatest: 1 }
                ? page
                : new WeightedSum([page], [new OctaveWeight(weight.At, weight.IsAnimated)], middle, middle);
    }

    public static IReadOnlyList<ImageNode> WithoutRemainder(IReadOnlyList<ImageNode> pages) =>
        pages is [var first, .., var before, var last]
        && last.Shape.Bounds == first.Shape.Bounds && before.Shape.Bounds.Pixels < last.Shape.Bounds.Pixels
            ? [.. pages.SkipLast(1)]
            : pages;

    /// <summary>The image at each smaller size, down to one pixel or to the last level.</summary>
    private static IEnumerable<ImageNode> Shrink(ImageNode image, double factor, int levels)
    {
        var whole = image.Shape;
        for (var block = factor; levels > 1 && image.Shape.Bounds.Pixels > 1; block *= factor)
        {
            var (width, height) =
                (Math.Max(1, (int)(whole.Width / block + 0.5)), Math.Max(1, (int)(whole.Height / block + 0.5)));
            if (width < image.Shape.Width || height < image.Shape.Height)
            {
                image = Resizing.EachChannel(image, width, height, Filter.Mitchell);
                image.MustBeStored = true;
                levels--;
                yield return image;
            }
        }
    }

    /// <summary>Σ (enlarged page − 0.5).</summary>
    private static WeightedSum Enlarged(List<ImageNode> pages, ImageShape size) => new(
        pages.ConvertAll(page => Resizing.EachChannel(page, size.Width, size.Height, Filter.Mitchell)),
        pages.ConvertAll(_ => OctaveWeight.Whole),
        middle: 0.5f,
        start: 0);

    private static WeightedSum Plus(ImageNode a, ImageNode b) =>
        new([a, b], [OctaveWeight.Whole, OctaveWeight.Whole], 0, 0);

    private static WeightedSum Less(ImageNode a, ImageNode b) =>
        new([a, b], [OctaveWeight.Whole, OctaveWeight.Negated], 0, 0);
}
