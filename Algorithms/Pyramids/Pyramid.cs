using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Pyramids;

internal sealed class Pyramid() : Operation(
    "pyramid",
    OperationKind.Warp,
    "Splits an image into a Laplacian pyramid, which a TIFF saves as pages, or collapses one. "
    + "Its image is the levels' sum.")
{
    private static readonly ChoiceParameter<Way> Mode =
        new("mode", "Collapse reads the pages of an image step, or the levels of an earlier pyramid.")
        {
            Default = Way.Split,
        };

    private static readonly NumberParameter BlockFactor =
        new("blockFactor", 1.25, 1e6, "How much smaller each level is than the one before.") { Default = 2 };

    private static readonly IntegerParameter Levels =
        new("levels", 2, 256, "The most levels to split into. By default they go down to one pixel.");

    private static readonly ListParameter<Track> Weights = new(
        new TrackParameter(
            "weights", -1000, 1000, "Scales each level's detail, finest first. Further levels stay as they are."),
        1,
        256);

    private enum Way
    {
        Split,
        Collapse,
    }

    public override IReadOnlyList<Parameter> Parameters => [Mode, BlockFactor, Levels, Weights];

    public override ImageNode Build(StepContext step)
    {
        step.SavesLayers = step.Get(Mode) == Way.Split;
        var pages = step.SavesLayers
            ? Laplacian.Split(step.Input, step.Get(BlockFactor), (int)step.Arguments.Get(Levels, int.MaxValue))
            : PagesOfInput(step);
        pages = Laplacian.Weigh(
            pages, [.. step.Arguments.Get(Weights, []).Select(weight => step.Looped(weight, Weights))]);
        step.Details["pages"] = pages.Count;
        step.Layers = () => [.. pages.Select(Layer.Of)];

        var sum = Laplacian.Collapse(pages);
        return Resizing.To(Window.Rewrap(sum, step.WrapOr(sum.Shape.Wrap)), step.Width, step.Height);
    }

    private static ImageNode[] PagesOfInput(StepContext step)
    {
        step.RefuseUnused([BlockFactor, Levels], "on a collapse");
        var layers = step.InputLayers?.Value ?? [];
        if (layers.Count > step.Limits.Octaves)
        {
            throw step.Refuse(
                Mode, $"cannot collapse {layers.Count} pages, more than the limit of {step.Limits.Octaves} octaves");
        }

        return layers.Count > 1 || layers is [{ Page.Shape.Bounds.Pixels: 1 }]
            ? [.. layers.Select(layer => layer.Page)]
            : throw step.Refuse(
                Mode,
                "has nothing to collapse; the input must be a pyramid, or an image step that reads a TIFF of pages");
    }
}
