namespace RenderFarm.Algorithms.Fluid;

/// <summary>A disc that pours dye and pushes. Its place and radius are in pixels.</summary>
internal sealed record Emitter(
    Track X, Track Y, Track Radius, ColorTrack Color, Track Rate, Track ForceX, Track ForceY, Track Wobble)
{
    /// <summary>How often the push changes its lean, in a unit of time.</summary>
    private const double Sways = 5;

    public Puff At(FluidSettings fluid, int step, ulong seed)
    {
        var (image, sway) = (fluid.Image, step * fluid.Dt * Sways);
        var (whole, part) = ((int)sway, sway - Math.Floor(sway));
        var (from, to) = (Hash.Unit(Hash.At(seed, whole)), Hash.Unit(Hash.At(seed, whole + 1)));
        var turns = Value(Wobble) / 360 * (2 * (from + (to - from) * part * part * (3 - 2 * part)) - 1);
        var (cos, sin) = (ScalarMath.CosTurns(turns), ScalarMath.SinTurns(turns));
        var (forceX, forceY) = (Value(ForceX), Value(ForceY));
        var color = Color.At(Value);
        return new Puff(
            Value(X) / image.Width, Value(Y) / image.Height, Value(Radius) / image.Width, Value(Radius) / image.Height)
        {
            Color = color with { Alpha = 1 },
            Share = (float)(1 - ScalarMath.Exp(-Value(Rate) * color.Alpha * fluid.Dt)),
            PushX = (float)((forceX * cos - forceY * sin) * fluid.Dt * fluid.CellsPerStep),
            PushY = (float)((forceX * sin + forceY * cos) * fluid.Dt * fluid.CellsPerStep),
        };

        double Value(Track track) => fluid.Time.Value(track, step);
    }
}
