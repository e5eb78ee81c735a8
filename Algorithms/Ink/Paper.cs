using RenderFarm.Algorithms.Colors;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Ink;

/// <summary>An image as it would print: laid over white, and held between 0 and 1.</summary>
internal sealed class Paper(ImageNode image)
    : ImageNode(image.Shape with { Channels = image.Shape.ColorChannels }, [image])
{
    public static ImageNode Gray(ImageNode image) => ChannelLayout.Gray(new Paper(image));

    [MethodImpl(Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(image, target.Area);
        var hasAlpha = image.Shape.HasAlpha;
        for (var channel = 0; channel < target.Channels; channel++)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var colors = source.PaddedRow(channel, y);
                var alphas = source.PaddedRow(source.Channels - 1, y);
                var printed = target.PaddedRow(channel, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    var color = Clamp(Load<float>(colors, x), 0, 1);
                    Store(
                        printed,
                        x,
                        hasAlpha ? VectorMath.Mix(All(1f), color, Clamp(Load<float>(alphas, x), 0, 1)) : color);
                }
            }
        }
    }
}
