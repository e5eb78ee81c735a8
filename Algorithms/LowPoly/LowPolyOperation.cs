using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Drawing;
using RenderFarm.Algorithms.Filters;

namespace RenderFarm.Algorithms.LowPoly;

internal enum MeshStyle
{
    Fill,
    Outlined,
    Wireframe,
}

internal enum Sampling
{
    Mean,
    Centroid,
}

internal sealed class LowPolyOperation() : Operation(
    "low-poly", OperationKind.Reduction, "Redraws an image as Delaunay triangles, small along edges and large elsewhere.")
{
    /// <summary>One task holds the whole mesh, at about 400 bytes a point.</summary>
    private const int MostPoints = 4_000_000;

    private static readonly TrackParameter Points = new(
        "points",
        1,
        MostPoints,
        "How many points to pick, at most one a pixel. A few more go along edges that do not wrap.")
    {
        Default = 2500,
    };

    private static readonly TrackParameter Blur = new(
        "blur", 0, 1e6, "The sigma of the blur before edges are found. By default 1/16 of the points' mean spacing.")
    {
        IsLength = true,
    };

    private static readonly TrackParameter Threshold = new(
        "threshold", 0, 1, "The Sobel strength below which the image counts as flat. From black to white is 1.")
    {
        Default = 0.02,
    };

    private static readonly TrackParameter Rate = new(
        "rate", 0, 1, "Picks at most this many points for each pixel above the threshold, so plain images get fewer.");

    private static readonly ChoiceParameter<MeshStyle> Style =
        new("style", "Filled triangles, with lines, or lines alone.")
        {
            Default = MeshStyle.Fill,
        };

    private static readonly TrackParameter StrokeWidth = new(
        "strokeWidth", 0, 1e6, "The width of lines. By default 1/20 of the points' mean spacing, and at least 0.75.")
    {
        IsLength = true,
    };

    private static readonly ColorParameter StrokeColor = new(
        "strokeColor", "The colour of lines. By default faint black for outlines, and the image's own for a wireframe.");

    private static readonly ColorParameter Background = new(
        "background", "What shows behind the triangles. By default white for a wireframe, and otherwise nothing.");

    private static readonly FlagParameter Gray = new("gray", "Draws everything in shades of gray.");

    private static readonly TrackParameter Grain =
        new("grain", 0, 1, "The most that noise adds to or takes from a pixel.")
        {
            Default = 0,
        };

    private static readonly ChoiceParameter<Sampling> Sample = new(
        "sample", "A triangle's colour: the mean of its pixels, or the pixel at its centroid.")
    {
        Default = Sampling.Mean,
    };

    public override IReadOnlyList<Parameter> Parameters =>
        [Points, Blur, Threshold, Rate, Style, StrokeWidth, StrokeColor, Background, Gray, Grain, Sample];

    public override ImageNode Build(StepContext step)
    {
        var input = step.Get(Gray) ? ChannelLayout.GrayAndAlpha(step.Input) : step.Input;
        var image = Alpha.Premultiply(input);
        var points = step.Track(Points).Map(count => Math.Min(count, image.Shape.Bounds.Pixels));
        var spacing = ImageMesh.Spacing(image.Shape, points.Greatest);
        var sigma = step.Has(Blur) ? step.Track(Blur) : spacing / 16;
        var strength = new EdgeStrength(BlurNode.Of(image, sigma), sigma, step.Track(Threshold));
        var choice = new PointChoice(strength, (int)points.Greatest, Hash.Combine(step.Seed, 0));
        var mesh = new MeshStage(choice, points, step.Has(Rate) ? step.Track(Rate) : null);
        var colored = new ColoredMesh(mesh, new ColorReduction(image, mesh, step.Get(Sample)));
        var style = StyleOf(step, spacing);
        step.Details["points"] = (int)points.Greatest;
        step.Details["blur"] = Math.Round(sigma.Greatest, 2);
        step.Details["bins"] = mesh.Bins.Count;
        return new MeshImage(ShapeOf(image.Shape, style), colored, style, Hash.Combine(step.Seed, 1));
    }

    private static DrawingStyle StyleOf(StepContext step, double spacing)
    {
        var style = step.Get(Style);
        var fills = style != MeshStyle.Wireframe;
        var background = step.Arguments.Get(Background, fills ? Color.Transparent : Color.White);
        var stroke = step.Arguments.Find(StrokeColor) ?? (fills ? Color.Black with { Alpha = 0.3f } : null);
        return new DrawingStyle(
            Toned(background),
            fills,
            Strokes: style != MeshStyle.Fill,
            stroke is null ? null : Toned(stroke),
            step.Has(StrokeWidth) ? step.Track(StrokeWidth) : Math.Max(0.75, spacing / 20),
            step.Track(Grain));

        Color Toned(Color color) => step.Get(Gray) ? new Color(color.Gray, color.Gray, color.Gray, color.Alpha) : color;
    }

    /// <summary>The input's shape, with colour and alpha only where they can show.</summary>
    private static ImageShape ShapeOf(ImageShape input, DrawingStyle style)
    {
        var isCovered = style.Fills && !input.HasAlpha;
        var hasColor = (input.ColorChannels == 3 && (style.Fills || style.StrokeColor is null))
            || (style.Strokes && style.StrokeColor?.Channels > 2)
            || (!isCovered && style.Background.Channels > 2);
        return input with { Channels = (hasColor ? 3 : 1) + (isCovered || style.Background.Alpha == 1 ? 0 : 1) };
    }
}
