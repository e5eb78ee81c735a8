namespace RenderFarm.Algorithms.Warps;

internal sealed class Remap() : Operation(
    "remap",
    OperationKind.Warp,
    "Has each pixel look where a map says: 0 is the input's left or top edge, and 1 the other.")
{
    private static readonly StepParameter Map =
        new("map", "Its red gives x and its green y, or its gray both. The result has its size.") { IsRequired = true };

    private static readonly ChoiceParameter<Mapped> Axes =
        new("axes", "The axes that the map sets. On another, pixels keep their places.") { Default = Mapped.Both };

    private enum Mapped
    {
        Both,
        X,
        Y,
    }

    public override IReadOnlyList<Parameter> Parameters => [Map, Axes, .. Warp.Parameters];

    public override Sizing Sizing => Sizing.Scale;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var map = step.Image(Map) ?? step.Input;
        var (width, height) =
            step.StatesWidth || step.StatesHeight ? (step.Width, step.Height) : (map.Shape.Width, map.Shape.Height);
        map = ImageMap.Fit(step, map, width, height);
        var places = new ImageMap(map, Axis(Mapped.Y, source.Width, width), Axis(Mapped.X, source.Height, height));
        return new Warp(places, width, height, source.Wrap & map.Shape.Wrap)
        {
            Reads = 16,
            Squeeze = (double)source.Bounds.Pixels / map.Shape.Bounds.Pixels,
        }.Apply(step, step.Input);

        MapAxis Axis(Mapped other, double from, int to) =>
            step.Get(Axes) == other ? new(from / to, 0, 0) : new(0, 0, from);
    }
}
