using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

/// <summary>
/// Images hold straight alpha. Whatever mixes pixels does so premultiplied, or the colours of clear pixels would show
/// as fringes. An image without alpha passes through.
/// </summary>
internal static class Alpha
{
    /// <summary>Below this, a pixel is clear and has no colour.</summary>
    private const float Faintest = 1e-7f;

    public static ImageNode Premultiply(ImageNode image) => image.Shape.HasAlpha ? new Scaled(image, false) : image;

    public static ImageNode Unpremultiply(ImageNode image) => image.Shape.HasAlpha ? new Scaled(image, true) : image;

    /// <summary>Runs a filter on premultiplied pixels.</summary>
    public static ImageNode Filtered(ImageNode image, Func<ImageNode, ImageNode> filter) =>
        Unpremultiply(filter(Premultiply(image)));

    /// <summary>The straight colour of a premultiplied one.</summary>
    [MethodImpl(Inline)]
    public static Floats Divide(Floats color, Floats alpha) =>
        (color / alpha) & Vector512.GreaterThan(alpha, All(Faintest));

    private sealed class Scaled(ImageNode image, bool divides) : ImageNode(image.Shape, [image])
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(image, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var alphas = source.PaddedRow(Shape.ColorChannels, y);
                source.Row(Shape.ColorChannels, y).CopyTo(target.Row(Shape.ColorChannels, y));
                for (var channel = 0; channel < Shape.ColorChannels; channel++)
                {
                    var from = source.PaddedRow(channel, y);
                    var to = target.PaddedRow(channel, y);
                    for (var x = 0; x < target.Width; x += Count)
                    {
                        var (color, alpha) = (Load<float>(from, x), Load<float>(alphas, x));
                        Store(to, x, divides ? Divide(color, alpha) : color * alpha);
                    }
                }
            }
        }
    }
}
