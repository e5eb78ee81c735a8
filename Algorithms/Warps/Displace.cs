namespace RenderFarm.Algorithms.Warps;

internal sealed class Displace() : Operation(
    "displace",
    OperationKind.Warp,
    "Has each pixel look to one side, by a map: mid gray stays, and white looks right and down.")
{
    private static readonly StepParameter Map =
        new("map", "Its red moves x and its green y, or its gray both. By default, the input itself.");

    private static readonly TrackParameter X =
        new("x", -1e9, 1e9, "How far right white looks, and left black.") { Default = Track.Percent(3), IsLength = true };

    private static readonly TrackParameter Y =
        new("y", -1e9, 1e9, "How far down white looks, and up black.") { Default = Track.Percent(3), IsLength = true };

    public override IReadOnlyList<Parameter> Parameters => [Map, X, Y, .. Warp.Parameters];

    public override ImageNode Build(StepContext step)
    {
        var map = ImageMap.Fit(step, step.Image(Map) ?? step.Input, step.Width, step.Height);
        var (x, y) = (step.Track(X, step.Width), step.Track(Y, step.Height));
        var places = new ImageMap(map, Axis(x), Axis(y));
        return new Warp(places, step.Width, step.Height, step.Wrap & map.Shape.Wrap)
        {
            Reads = (1 + Farthest(x) / 128) * (1 + Farthest(y) / 64),
        }.Apply(step, step.Input);
    }

    private static MapAxis Axis(Track amount) => new(1, 0.5, amount.Times(2));

    private static double Farthest(Track amount) => Math.Max(amount.Greatest, -amount.Least);
}
