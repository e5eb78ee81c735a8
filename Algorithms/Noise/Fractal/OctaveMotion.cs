using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Noise.Fractal.FractalParameters;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>How one octave pans, cycles and zooms.</summary>
/// <param name="X">Pixels a frame.</param>
/// <param name="Cycle">Percent a frame.</param>
/// <param name="LogZoom">Doublings a frame.</param>
internal sealed record OctaveMotion(Track X, Track Y, Track Cycle, Track LogZoom, int? Loop)
{
    public bool IsAnimated => Travels || Moves(Cycle);

    public bool Travels => Moves(X) || Moves(Y) || Moves(LogZoom);

    /// <summary>The axes on which the grid must repeat, wrapped or not, for a pan to come back to its start.</summary>
    public Wrap LapsOn => Loop is null ? Wrap.None : (Moves(X) ? Wrap.X : Wrap.None) | (Moves(Y) ? Wrap.Y : Wrap.None);

    public static OctaveMotion[] ForBlocks(StepContext step, List<double> blocks)
    {
        var logZoom = step.Track(Zoom).Map(ScalarMath.Log2);
        if (Moves(logZoom) && step.Loop is not null)
        {
            throw step.Refuse(Zoom, "cannot loop, since a zoom never comes back to its first picture");
        }

        if (Moves(logZoom) && step.Wrap != Wrap.None)
        {
            throw step.Refuse(
                Zoom, "needs wrap none, since a zoomed grid does not fit the image a whole number of times");
        }

        var (x, y, cycle) = (step.Track(Dx, step.Width), step.Track(Dy, step.Height), step.Track(ColorCycle));
        var speeds = blocks.ConvertAll(block => ScalarMath.Pow(block, step.Get(AnimationPower)));
        var fastest = speeds.Max();
        return [.. speeds.ConvertAll(speed => new OctaveMotion(
            Scale(x, speed / fastest, step.Width, step.Loop),
            Scale(y, speed / fastest, step.Height, step.Loop),
            Scale(cycle, speed / fastest, 100, step.Loop),
            logZoom,
            step.Loop))];
    }

    /// <summary>How far round its cycle the octave is, from 0 to 1.</summary>
    public float Phase(int frame)
    {
        var cycles = Cycle.Total(InLoop(frame)) / 100;
        return (float)(cycles - Math.Floor(cycles));
    }

    public AxisMap MapX(int frame, ImageShape image, NoiseGrid grid) =>
        MapAxis(frame, X, image.Width, grid.Width, (grid.Repeats & Wrap.X) != 0);

    public AxisMap MapY(int frame, ImageShape image, NoiseGrid grid) =>
        MapAxis(frame, Y, image.Height, grid.Height, (grid.Repeats & Wrap.Y) != 0);

    private static bool Moves(Track rate) => rate.IsAnimated || rate.Keys[0].Value != 0;

    /// <summary>An octave's part of a rate. In a loop it rounds to whole laps, at least one.</summary>
    private static Track Scale(Track rate, double share, double lap, int? loop)
    {
        // Keyframes that go there and back need no laps.
        if (loop is { } frames && Math.Abs(rate.Total(frames)) / lap is > 1e-9 and var laps)
        {
            share = Math.Max(1, Math.Floor(laps * share + 0.5)) / laps;
        }

        return rate.Times(share);
    }

    private int InLoop(int frame) => Loop is { } loop ? ScalarMath.Modulo(frame, loop) : frame;

    private AxisMap MapAxis(int frame, Track pan, int pixels, int cells, bool repeats)
    {
        var shift = pan.Total(InLoop(frame));
        shift = repeats ? shift % pixels : shift;
        var shrink = ScalarMath.Exp2(-Math.Clamp(LogZoom.Total(frame), -60, 60));

        // Pixels and grid points both lie at the centres of their squares. A zoom holds the image's centre still.
        var firstPixel = pixels / 2.0 + (0.5 - pixels / 2.0) * shrink + shift;
        return new AxisMap(shrink * cells / pixels, firstPixel * cells / pixels - 0.5);
    }
}
