using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Warps;

/// <summary>Along one axis, place = pixel · Kept + (value − Middle) · Reach.</summary>
internal sealed record MapAxis(double Kept, double Middle, Track Reach);

/// <summary>Places that come from an image: x from its red and y from its green, or both from its gray.</summary>
internal sealed class ImageMap(ImageNode image, MapAxis across, MapAxis down) : WarpMap
{
    public override IReadOnlyList<Node> Inputs => [image];

    public override bool IsAnimated => across.Reach.IsAnimated || down.Reach.IsAnimated;

    /// <summary>
    /// A map with the step's wrap, if it has one, and at a size. Its values are data, so alpha weighs nothing.
    /// </summary>
    public static ImageNode Fit(StepContext step, ImageNode map, int width, int height) =>
        Resizing.EachChannel(Window.Rewrap(map, step.WrapOr(map.Shape.Wrap)), width, height, Filter.CatmullRom);

    [MethodImpl(Kernel)]
    public override void Locate(Evaluator evaluator, Places places)
    {
        var area = places.Area;
        using var values = evaluator.Read(image, area);
        var (reachX, reachY) = (across.Reach.At(evaluator.Frame), down.Reach.At(evaluator.Frame));
        var green = image.Shape.ColorChannels > 1 ? 1 : 0;
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var xs = places.X(y);
            var ys = places.Y(y);
            var reds = values.PaddedRow(0, y);
            var greens = values.PaddedRow(green, y);
            var row = Vector512.Create(y + 0.5);
            for (var x = 0; x < area.Width; x += Places.Count)
            {
                Store(xs, x, Place(Places.Centres(area.X + x), Load<float>(reds, x), across, reachX));
                Store(ys, x, Place(row, Load<float>(greens, x), down, reachY));
            }
        }
    }

    [MethodImpl(Inline)]
    private static Doubles Place(Doubles pixels, Floats values, MapAxis axis, double reach) =>
        pixels * axis.Kept + (Vector512.WidenLower(values) - Vector512.Create(axis.Middle)) * reach;
}
