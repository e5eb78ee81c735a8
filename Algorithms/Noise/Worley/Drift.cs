namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>Where z stands at each frame. Each use has laps of its own, and a loop makes whole ones.</summary>
internal sealed class Drift(Track depth, Track speed, int? loop)
{
    public bool IsAnimated => depth.IsAnimated || speed.Least != 0 || speed.Greatest != 0;

    private bool Reverses => speed.Least < 0 && speed.Greatest > 0;

    /// <summary>The laps in one loop, with their sign; 0 where the motion need not repeat to close it.</summary>
    public long Laps(double lapsPerCell)
    {
        var wanted = loop is { } frames ? speed.Total(frames) * lapsPerCell : 0;
        var whole = (long)Math.Round(wanted, MidpointRounding.AwayFromZero);
        return whole != 0 || Reverses ? whole : Math.Sign(wanted);
    }

    /// <summary>The position in laps.</summary>
    public double At(int frame, double lapsPerCell)
    {
        var start = depth.At(frame) * lapsPerCell;
        if (loop is not { } frames)
        {
            return start + speed.Total(frame) * lapsPerCell;
        }

        frame = ScalarMath.Modulo(frame, frames);
        var (done, all) = (speed.Total(frame), speed.Total(frames));

        // Stretching keeps pauses still, but would blow up a motion that comes nearly back by itself.
        return Reverses || all == 0
            ? start + done * lapsPerCell + (Laps(lapsPerCell) - all * lapsPerCell) * frame / frames
            : start + done / all * Laps(lapsPerCell);
    }

    /// <summary>Cells a frame: a loop's mean after rounding, or else the speed at the start.</summary>
    public double Speed(double lapsPerCell) =>
        loop is { } frames ? Laps(lapsPerCell) / lapsPerCell / frames : speed.At(speed.Start);
}
