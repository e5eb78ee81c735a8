using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Filters.Shapes;

internal sealed class Morphology() : Operation(
    "morphology", OperationKind.Neighbourhood, "Grows, shrinks or outlines bright shapes, or keeps only the largest.")
{
    private static readonly ChoiceParameter<Method> Chosen = new(
        "method",
        "edges is dilate less erode. largest-region clears all but the largest patch of pixels joined by their sides, "
        + "across wrapped edges too; one task joins the tiles' edges, which by default limits it to about "
        + "140,000² pixels.")
    {
        Default = Method.Dilate,
    };

    private static readonly TrackParameter Radius =
        new("radius", 0, 1024, "How far the brush reaches; for edges, at least a pixel.")
        {
            Default = 1,
            IsLength = true,
        };

    private static readonly ChoiceParameter<Brush> Outline = new("shape", "The brush's shape.") { Default = Brush.Disc };

    private static readonly TrackParameter Threshold =
        new("threshold", -1e6, 1e6, "largest-region: patches are of pixels whose gray is above this.") { Default = 0.5 };

    private enum Method
    {
        Dilate,
        Erode,
        Edges,
        LargestRegion,
    }

    public override IReadOnlyList<Parameter> Parameters => [Chosen, Radius, Outline, Threshold];

    public override ImageNode Build(StepContext step)
    {
        var method = step.Get(Chosen);
        if (method == Method.LargestRegion)
        {
            step.RefuseUnused([Radius, Outline], "on largest-region");
            var survey = new RegionSurvey(ChannelLayout.Gray(Alpha.Premultiply(step.Input)), step.Track(Threshold));
            var nothing = Constant.Of(step.Input.Shape, Color.Transparent);
            return new BlendNode(nothing, step.Input, BlendMode.Mix, 1, new StageImage(new LargestRegionMask(survey)));
        }

        step.RefuseUnused([Threshold], "except on largest-region");
        var radius = step.Track(Radius);
        if (method != Method.Edges)
        {
            return Sweep(radius, method == Method.Dilate);
        }

        radius = radius.Map(value => Math.Max(value, 1));
        return new BlendNode(Sweep(radius, true), Sweep(radius, false), BlendMode.Subtract, 1);

        ImageNode Sweep(Track reach, bool grows) =>
            Alpha.Filtered(step.Input, image => new BrushNode(image, reach, step.Get(Outline), grows));
    }
}
