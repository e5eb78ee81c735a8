namespace RenderFarm.Algorithms.Fluid;

/// <summary>Reads a fluid's <c>emitters</c>.</summary>
internal static class EmitterParameters
{
    private const double Farthest = 1e7;
    private const double UsualRate = 20;
    private const double UsualWobble = 20;

    private static readonly ListParameter<Track> Position = new(
        new TrackParameter(
            "position", -Farthest, Farthest, "The centre's x and y. Percentages are of the width and the height.")
        {
            IsLength = true,
        },
        2,
        2)
    {
        Default = [Track.Percent(50), Track.Percent(50)],
    };

    private static readonly TrackParameter Radius =
        new("radius", 0.01, Farthest, "How far it reaches.") { Default = Track.Percent(4), IsLength = true };

    private static readonly ColorTrackParameter Tint =
        new("color", "The dye that it pours. Alpha scales the rate.") { Default = Color.White };

    private static readonly TrackParameter Rate =
        new("rate", 0, 1e6, "How fast the dye in it turns to its colour, per unit of time. 0 only pushes.")
        {
            Default = UsualRate,
        };

    private static readonly ListParameter<Track> Force = new(
        new TrackParameter("force", -1e6, 1e6, "The acceleration in it, rightward and downward."), 2, 2)
    {
        Default = [0, 0],
    };

    private static readonly TrackParameter Wobble =
        new("wobble", 0, 180, "The degrees by which the force sways at random to either side.") { Default = UsualWobble };

    public static ListParameter<Arguments> List { get; } = new(
        new GroupParameter(
            "emitters",
            [Position, Radius, Tint, Rate, Force, Wobble],
            "Discs that pour dye and push, each with position, radius, color, rate, force and wobble. "
            + "By default three jets, which only stir an input, and none with a first velocity."),
        0,
        256);

    public static Emitter Read(StepContext step, Arguments emitter)
    {
        var (position, force) = (emitter.Get(Position), emitter.Get(Force));
        var (x, y) = (step.InPixels(position[0], step.Width), step.InPixels(position[1], step.Height));
        if (x.Keys.Concat(y.Keys).Any(key => Math.Abs(key.Value) > Farthest))
        {
            throw emitter.Refuse(Position, $"is too far away at this size; it must be {Position.Expected}");
        }

        var radius = step.Track(Radius, owner: emitter);
        return new Emitter(x, y, radius, emitter.Get(Tint), emitter.Get(Rate), force[0], force[1], emitter.Get(Wobble));
    }

    /// <summary>Three jets that meet near the middle.</summary>
    public static Emitter[] Jets(StepContext step, bool pour)
    {
        var rate = pour ? UsualRate : 0;
        return
        [
            Jet(0.2, 0.76, new Color(1, 0.36f, 0.1f), 2.6, -1.3),
            Jet(0.8, 0.76, new Color(0.1f, 0.6f, 1), -2.4, -1.7),
            Jet(0.5, 0.16, new Color(1, 0.85f, 0.4f), -0.3, 2.9),
        ];

        Emitter Jet(double x, double y, Color color, double right, double down) =>
            new(x * step.Width, y * step.Height, 0.035 * step.LongerSide, color, rate, right, down, UsualWobble);
    }
}
