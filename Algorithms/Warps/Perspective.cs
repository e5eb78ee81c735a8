using Quad = System.Collections.Generic.IReadOnlyList<
    System.Collections.Generic.IReadOnlyList<RenderFarm.Algorithms.Parameters.Track>>;

namespace RenderFarm.Algorithms.Warps;

internal sealed class Perspective() : Operation(
    "perspective",
    OperationKind.Warp,
    "Moves four points to four others, as a camera would. A wrapped input goes on to the horizon.")
{
    private static readonly ListParameter<IReadOnlyList<Track>> From = Points(
        "from",
        "Four points of the input, each [x, y], in order round a convex shape.",
        [0, 0, 100, 0, 100, 100, 0, 100]);

    private static readonly ListParameter<IReadOnlyList<Track>> To = Points(
        "to", "Where those points go. The default is a view of the ground.", [0, 0, 100, 0, 150, 100, -50, 100]);

    private static readonly ColorParameter Sky =
        new("sky", "Shows above the horizon: by default the background, or else black or transparent.");

    public override IReadOnlyList<Parameter> Parameters => [From, To, Sky, .. Warp.Parameters];

    public override Sizing Sizing => Sizing.Scale;

    public override bool KeepsSeamless => false;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var map = new Map(Read(step, To, step.Width, step.Height), Read(step, From, source.Width, source.Height));

        // Depth is linear, so the source is squeezed most at a corner.
        var squeezes =
            from frame in KeyFrames(map.Shown).Union(KeyFrames(map.Source))
            let transform = map.At(frame)
            from corner in Enumerable.Range(0, 4)
            let depth = transform.Depth(corner % 2 * step.Width, corner / 2 * step.Height)
            select depth > 0 ? Math.Abs(transform.Determinant) / (depth * depth * depth) : double.MaxValue;
        return new Warp(map, step.Width, step.Height, Wrap.None)
        {
            Reads = 3,
            Squeeze = squeezes.Where(double.IsFinite).Append(1).Max(),
            Nowhere = step.Arguments.Find(Sky),
        }.Apply(step, step.Input);
    }

    private static ListParameter<IReadOnlyList<Track>> Points(string name, string summary, double[] percentages) =>
        new(new ListParameter<Track>(new TrackParameter(name, -1e9, 1e9, summary) { IsLength = true }, 2, 2), 4, 4)
        {
            Default = [.. percentages.Select(Track.Percent).Chunk(2)],
        };

    private static Quad Read(StepContext step, ListParameter<IReadOnlyList<Track>> parameter, int width, int height)
    {
        Quad points =
            [.. step.Get(parameter).Select(point => (Track[])[InPixels(point[0], width), InPixels(point[1], height)])];
        return KeyFrames(points).All(frame => Homography.IsConvex(At(points, frame)))
            ? points
            : throw step.Refuse(
                parameter, "must go round a convex shape, such as top left, top right, bottom right, bottom left");

        Track InPixels(Track track, int side) => step.InPixels(track, side) is { Least: >= -1e9, Greatest: <= 1e9 } pixels
            ? step.Looped(pixels, parameter)
            : throw step.Refuse(parameter, "has a point more than 1000000000 pixels away");
    }

    private static IEnumerable<int> KeyFrames(Quad points) =>
        points.SelectMany(point => point).SelectMany(track => track.Keys).Select(key => key.Frame).Distinct();

    private static (double X, double Y)[] At(Quad points, int frame) =>
        [.. points.Select(point => (point[0].At(frame), point[1].At(frame)))];

    private sealed class Map(Quad shown, Quad source) : WarpMap
    {
        public Quad Shown => shown;

        public Quad Source => source;

        public override bool IsAnimated => shown.Concat(source).Any(point => point[0].IsAnimated || point[1].IsAnimated);

        public Homography At(int frame) =>
            Homography.Between(Perspective.At(shown, frame), Perspective.At(source, frame));

        [MethodImpl(Lanes.Kernel)]
        public override void Locate(Evaluator evaluator, Places places)
        {
            var m = evaluator.Remember(this, () => At(evaluator.Frame));
            var area = places.Area;
            for (var y = area.Y; y < area.Bottom; y++)
            {
                var xs = places.X(y);
                var ys = places.Y(y);
                var row = y + 0.5;
                for (var x = 0; x < area.Width; x += Places.Count)
                {
                    var columns = Places.Centres(area.X + x);
                    var depth = columns * m.G + Vector512.Create(m.H * row + m.I);

                    // All bits set is NaN: what is behind the camera has no place.
                    var scale = (Doubles.One / depth) | Vector512.LessThanOrEqual(depth, Doubles.Zero);
                    Lanes.Store(xs, x, (columns * m.A + Vector512.Create(m.B * row + m.C)) * scale);
                    Lanes.Store(ys, x, (columns * m.D + Vector512.Create(m.E * row + m.F)) * scale);
                }
            }
        }
    }
}
