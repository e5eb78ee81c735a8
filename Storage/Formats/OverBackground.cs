using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats;

/// <summary>An image laid over a gray, for formats that have no alpha.</summary>
internal sealed class OverBackground : ImageNode
{
    private readonly ImageNode _image;
    private readonly float _gray;

    private OverBackground(ImageNode image, float gray)
        : base(image.Shape with { Channels = image.Shape.ColorChannels }, [image]) => (_image, _gray) = (image, gray);

    public static ImageNode Black(ImageNode image) => image.Shape.HasAlpha ? new OverBackground(image, 0) : image;

    public static ImageNode White(ImageNode image) => image.Shape.HasAlpha ? new OverBackground(image, 1) : image;

    [MethodImpl(Lanes.Kernel)]
    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(_image, target.Area);
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var alphas = source.PaddedRow(target.Channels, y);
            for (var channel = 0; channel < target.Channels; channel++)
            {
                var colors = source.PaddedRow(channel, y);
                var row = target.PaddedRow(channel, y);
                for (var x = 0; x < target.Width; x += Lanes.Count)
                {
                    var alpha = Lanes.Clamp(Lanes.Load<float>(alphas, x), 0, 1);
                    var color = Lanes.Clamp(Lanes.Load<float>(colors, x), 0, 1);
                    Lanes.Store(row, x, Lanes.Fma(color, alpha, Lanes.All(_gray) * (Lanes.All(1f) - alpha)));
                }
            }
        }
    }
}
