namespace RenderFarm.Algorithms.Parameters;

internal enum Ease
{
    Linear,
    Smooth,
}

/// <summary>A number at a frame.</summary>
/// <param name="IsPercent">Whether the value is a percentage of a side of the image.</param>
internal sealed record Keyframe(int Frame, double Value, bool IsPercent = false);

/// <summary>A number that may change over time. It holds its first and last keys outside their range.</summary>
/// <param name="Keys">At least one, in rising order of frame.</param>
internal sealed record Track(IReadOnlyList<Keyframe> Keys, Ease Ease = Ease.Linear)
{
    /// <summary>With a period, the keys are read at the frame's place in the loop.</summary>
    public int? Period { get; init; }

    /// <summary>The frame from which a rate adds up, where there is no period.</summary>
    public int Start { get; init; }

    public bool IsAnimated => Keys.Any(key => key.Value != Keys[0].Value || key.IsPercent != Keys[0].IsPercent);

    public double Least => Keys.Min(key => key.Value);

    public double Greatest => Keys.Max(key => key.Value);

    public static implicit operator Track(double value) => new([new Keyframe(0, value)]);

    public static Track Percent(double value) => new([new Keyframe(0, value, IsPercent: true)]);

    /// <summary>The same track with its percentages turned into pixels of a side.</summary>
    public Track InPixels(double side) => this with
    {
        Keys = [.. Keys.Select(key => key.IsPercent ? new Keyframe(key.Frame, key.Value * side / 100) : key)],
    };

    /// <summary>The same track with each key's value changed.</summary>
    public Track Map(Func<double, double> change) =>
        this with { Keys = [.. Keys.Select(key => key with { Value = change(key.Value) })] };

    public Track Times(double factor) => Map(value => value * factor);

    public double At(int frame)
    {
        frame = Period is { } period ? ScalarMath.Modulo(frame, period) : frame;
        var next = 0;
        while (next < Keys.Count && Keys[next].Frame <= frame)
        {
            next++;
        }

        if (next == 0 || next == Keys.Count)
        {
            return Keys[Math.Max(next - 1, 0)].Value;
        }

        var (from, to) = (Keys[next - 1], Keys[next]);
        var t = (double)(frame - from.Frame) / (to.Frame - from.Frame);
        return from.Value + (to.Value - from.Value) * (Ease == Ease.Smooth ? t * t * (3 - 2 * t) : t);
    }

    /// <summary>For a rate: how far it has come between its start and this frame.</summary>
    public double Total(int frame)
    {
        if (Period is not { } period)
        {
            return Integral(frame) - Integral(Start);
        }

        var within = ScalarMath.Modulo(frame, period);
        return (frame - within) / period * (Integral(period) - Integral(0)) + Integral(within) - Integral(0);
    }

    /// <summary>The area under the track from its first key to a frame.</summary>
    private double Integral(int frame)
    {
        var area = Keys[0].Value * Math.Min(0, frame - Keys[0].Frame);
        for (var index = 1; index < Keys.Count && Keys[index - 1].Frame < frame; index++)
        {
            var (from, to) = (Keys[index - 1], Keys[index]);
            double length = to.Frame - from.Frame;
            var t = Math.Min(1, (frame - from.Frame) / length);
            var eased = Ease == Ease.Smooth ? t * t * t * (1 - t / 2) : t * t / 2;
            area += length * (from.Value * t + (to.Value - from.Value) * eased);
        }

        return area + Keys[^1].Value * Math.Max(0, frame - Keys[^1].Frame);
    }
}
