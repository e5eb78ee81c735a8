namespace RenderFarm.Algorithms.Geometry;

/// <summary>A rectangle of another image, which may reach past its edges.</summary>
/// <param name="left">Where the rectangle starts in the other image, rounded to whole pixels.</param>
internal sealed class Window(ImageNode image, ImageShape shape, Track left, Track top)
    : ImageNode(shape, [image], left.IsAnimated || top.IsAnimated)
{
    // Only a window that moves nothing lets borders add up through it.
    public override int? Border => Shape.Bounds == image.Shape.Bounds && IsZero(left) && IsZero(top) ? 0 : null;

    public override double Cost => 0.2 * Shape.Channels;

    /// <summary>The same pixels, declared to wrap on other axes.</summary>
    public static ImageNode Rewrap(ImageNode image, Wrap wrap) =>
        wrap == image.Shape.Wrap ? image : new Window(image, image.Shape with { Wrap = wrap }, 0, 0);

    /// <summary>The axes that still wrap in a window of this size: those that show whole repeats.</summary>
    public static Wrap WrapLeft(ImageShape image, int width, int height) => image.Wrap
        & ((width % image.Width == 0 ? Wrap.X : Wrap.None) | (height % image.Height == 0 ? Wrap.Y : Wrap.None));

    public override void Render(Evaluator evaluator, Tile target)
    {
        var (x, y) = ((int)Math.Floor(left.At(evaluator.Frame) + 0.5), (int)Math.Floor(top.At(evaluator.Frame) + 0.5));
        using var source = evaluator.Read(image, target.Area.Offset(x, y));
        using var moved = source.Moved(-x, -y);
        moved.CopyTo(target);
    }

    private static bool IsZero(Track track) => track is { Least: 0, Greatest: 0 };
}
