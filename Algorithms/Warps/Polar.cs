using RenderFarm.Algorithms.Geometry;

namespace RenderFarm.Algorithms.Warps;

internal sealed class Polar() : Operation(
    "polar", OperationKind.Warp, "Rolls an image into a disc with its top row at the centre, or unrolls a disc.")
{
    private static readonly ChoiceParameter<Way> Mode = new("mode", "Which way to go.") { Default = Way.Roll };

    private static readonly ChoiceParameter<Reach> Fit =
        new("fit", "Without a radius, the disc reaches the nearest edge or the farthest corner.")
        {
            Default = Reach.Edge,
        };

    private static readonly TrackParameter Radius =
        new("radius", 0, 1e9, "Where the bottom row lies. A percentage is of the longer side.") { IsLength = true };

    private static readonly TrackParameter InnerRadius =
        new("innerRadius", 0, 1e9, "Where the top row lies.") { Default = 0, IsLength = true };

    private static readonly TrackParameter X =
        new("x", -1e9, 1e9, "The disc's centre, from the left.") { Default = Track.Percent(50), IsLength = true };

    private static readonly TrackParameter Y =
        new("y", -1e9, 1e9, "The disc's centre, from the top.") { Default = Track.Percent(50), IsLength = true };

    private static readonly TrackParameter Angle =
        new("angle", -1e6, 1e6, "Where the middle column lies, in degrees counterclockwise from straight down.")
        {
            Default = 0,
        };

    private static readonly NumberParameter Arc =
        new("arc", 0.001, 360, "The degrees that the columns span.") { Default = 360 };

    private enum Way
    {
        Roll,
        Unroll,
    }

    private enum Reach
    {
        Edge,
        Corner,
    }

    public override IReadOnlyList<Parameter> Parameters =>
        [Mode, Fit, Radius, InnerRadius, X, Y, Angle, Arc, .. Warp.Parameters];

    public override Sizing Sizing => Sizing.Scale;

    public override bool KeepsSeamless => false;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var rolls = step.Get(Mode) == Way.Roll;
        var disc = ReadDisc(step, rolls ? step.Width : source.Width, rolls ? step.Height : source.Height);
        var round = disc.Turns == 1 ? Wrap.X : Wrap.None;
        var discPixels = Math.Max(1, Math.PI * disc.Turns * disc.Outer.Greatest * disc.Outer.Greatest);
        if (!rolls)
        {
            var unrolled = new UnrollMap(disc, step.Width, step.Height);
            var squeeze = 2 * discPixels / ((double)step.Width * step.Height);
            return new Warp(unrolled, step.Width, step.Height, round) { Reads = 3, Squeeze = squeeze }
                .Apply(step, step.Input);
        }

        // The bottom row must not come round to the centre.
        var strip = Window.Rewrap(step.Input, source.Wrap & Wrap.X);
        return new Warp(new RollMap(disc, source.Width, source.Height), step.Width, step.Height, Wrap.None)
        {
            Reads = 3,
            Squeeze = source.Bounds.Pixels / discPixels,
            Joined = round,
        }.Apply(step, strip);
    }

    private static Disc ReadDisc(StepContext step, int width, int height)
    {
        var (x, y) = (step.Track(X, width), step.Track(Y, height));
        double[] toEdges = [x.At(0), width - x.At(0), y.At(0), height - y.At(0)];
        var (farX, farY) = (Math.Max(toEdges[0], toEdges[1]), Math.Max(toEdges[2], toEdges[3]));
        var toCorner = Math.Sqrt(farX * farX + farY * farY);

        // An edge that the centre lies on, as a half disc's does, is no limit.
        var fitted = step.Get(Fit) == Reach.Corner ? toCorner : toEdges.Where(distance => distance > 0).Min();
        var outer = step.Has(Radius) ? step.Track(Radius, Math.Max(width, height)) : fitted;
        var inner = step.Track(InnerRadius, Math.Max(width, height));
        if (!outer.IsAnimated && !inner.IsAnimated && outer.At(0) == inner.At(0))
        {
            throw step.Refuse(
                step.Has(Radius) ? Radius : InnerRadius, "leaves no room between the inner and outer radius");
        }

        return new Disc(x, y, inner, outer, step.Turning(Angle, 360), step.Get(Arc) / 360);
    }
}
