using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Warps;

/// <summary>What the warps share: their sampling parameters, and how a source is made ready for a map.</summary>
internal sealed record Warp(WarpMap Map, int Width, int Height, Wrap Wrap)
{
    public static readonly ColorParameter Background = new(
        "background",
        "Shows beyond the source's edges. Without it, a wrapped source repeats and another holds its edge.");

    private static readonly IntegerParameter Samples =
        new("samples", 1, 8, "Where the source is squeezed, a pixel takes this many samples each way.") { Default = 2 };

    private static readonly ChoiceParameter<Filter> Interpolation =
        new("filter", "How a sample is read between pixels. Box takes the nearest.") { Default = Filter.Triangle };

    public static IReadOnlyList<Parameter> Parameters { get; } = [Background, Samples, Interpolation];

    /// <summary>Roughly how often each source pixel is read, which decides whether it is stored.</summary>
    public required double Reads { get; init; }

    /// <summary>The most source pixels under one pixel, as far as is known before any is computed.</summary>
    public double Squeeze { get; init; } = 1;

    /// <summary>The source's axes that wrap even with a background.</summary>
    public Wrap Joined { get; init; }

    /// <summary>The colour of pixels that look nowhere, if not the background.</summary>
    public Color? Nowhere { get; init; }

    public ImageNode Apply(StepContext step, ImageNode source)
    {
        var background = step.Arguments.Find(Background);
        var nowhere = Nowhere ?? background ?? (source.Shape.HasAlpha ? Color.Transparent : Color.Black);
        var channels = ChannelLayout.Covering(source.Shape.Channels, nowhere.Channels, background?.Channels ?? 1);
        var side = step.Int(Samples);
        var halvings = Math.Ceiling(ScalarMath.Log2(Math.Clamp(Squeeze / (side * side), 1, 1e30)) / 2);

        var image = Upstream.ReadOften(source, Reads + Math.Min(halvings, 1));
        image = Window.Rewrap(image, background is null ? image.Shape.Wrap | Joined : Joined);
        image = Alpha.Premultiply(ChannelLayout.Convert(image, channels));
        var levels = new List<SourceLevel> { Level(image, source.Shape, background) };
        while (levels.Count <= halvings && image.Shape.Bounds.Pixels > 1)
        {
            image = Resizing.EachChannel(image, (image.Shape.Width + 1) / 2, (image.Shape.Height + 1) / 2, Filter.Box);
            image.MustBeStored = true;
            levels.Add(Level(image, source.Shape, background));
        }

        var shape = new ImageShape(Width, Height, channels, step.WrapOr(background is null ? Wrap : Wrap.None));
        return Alpha.Unpremultiply(
            new WarpedImage(shape, levels, Map, step.Get(Interpolation), side, Premultiplied(nowhere)));
    }

    /// <summary>A background is a frame of one pixel, which holding the edge then spreads for ever.</summary>
    private static SourceLevel Level(ImageNode image, ImageShape whole, Color? background)
    {
        var shape = image.Shape;
        var (x, y) = background is null ? (0, 0) : (shape.WrapsX ? 0 : 1, shape.WrapsY ? 0 : 1);
        var framed = shape with { Width = shape.Width + 2 * x, Height = shape.Height + 2 * y };
        return new SourceLevel(
            background is null ? image : new Padded(image, framed, shape.Bounds.Offset(x, y), Premultiplied(background)),
            new AxisMap((double)shape.Width / whole.Width, x - 0.5),
            new AxisMap((double)shape.Height / whole.Height, y - 0.5));
    }

    private static Color Premultiplied(Color color) =>
        new(color.Red * color.Alpha, color.Green * color.Alpha, color.Blue * color.Alpha, color.Alpha);
}
