using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Geometry;

internal sealed class Resize() : Operation(
    "resize", OperationKind.Warp, "Scales to the step's width and height. One of them alone keeps the aspect.")
{
    private static readonly ChoiceParameter<Filter> Curve =
        new("filter", "How pixels are mixed. Box enlarges into squares and shrinks to means.")
        {
            Default = Filter.Mitchell,
        };

    public override IReadOnlyList<Parameter> Parameters => [Curve];

    public override Sizing Sizing => Sizing.Scale;

    public override ImageNode Build(StepContext step) =>
        Resizing.To(step.Input, step.Width, step.Height, step.Get(Curve));
}
