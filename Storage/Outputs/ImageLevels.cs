using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Storage.Outputs;

/// <summary>An output's image at half the size again and again. Wrapped axes are filtered across their edges.</summary>
internal static class ImageLevels
{
    /// <summary>The image itself, then each smaller level down to one pixel.</summary>
    /// <param name="halve">A side's next length. Formats differ in which way they round.</param>
    public static List<ImageNode> Of(OutputRequest request, Func<int, int> halve)
    {
        List<ImageNode> levels = [request.Image];
        while (levels[^1] is { Shape.Bounds.Pixels: > 1 } larger)
        {
            var level = Resizing.To(larger, halve(larger.Shape.Width), halve(larger.Shape.Height));

            // Otherwise each level would be computed from the whole image.
            level.MustBeStored = true;
            levels.Add(request.Own(level, $"level {levels.Count}"));
        }

        return levels;
    }

    /// <summary>The request itself, then one for each mipmap: a.png, a.mip1.png, a.mip2.png.</summary>
    public static IEnumerable<OutputRequest> Mipmaps(OutputRequest request) =>
        Of(request, side => Math.Max(side / 2, 1)).Select((image, level) => level == 0
            ? request
            : request with { Image = image, Path = request.Path.Insert(request.Path.LastIndexOf('.'), $".mip{level}") });
}
