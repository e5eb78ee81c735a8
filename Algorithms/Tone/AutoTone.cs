namespace RenderFarm.Algorithms.Tone;

internal enum AutoLevel
{
    Off,
    Together,
    Channels,
}

/// <summary>
/// Auto-level stretches an image to fill 0 to 1, and auto-gamma then raises it to the power that takes its mean to one
/// half. Stretching moves the mean predictably, so one reduction serves both.
/// </summary>
internal static class AutoTone
{
    /// <param name="heldAt">The frame whose levels hold for all, so that nothing flickers; null for each its own.</param>
    public static ImageNode Apply(ImageNode image, AutoLevel level, bool gamma, int? heldAt)
    {
        if (level == AutoLevel.Off && !gamma)
        {
            return image;
        }

        var levels = new LevelsReduction(image, heldAt);
        return gamma
            ? new CurveNode<StretchAndBend>(image, BendFor, false, levels)
            : new CurveNode<Stretch>(image, StretchFor, false, levels);

        Stretch StretchFor(Evaluator evaluator, int channel) => Fit(levels.Result(evaluator), channel, level);

        StretchAndBend BendFor(Evaluator evaluator, int channel) =>
            new(StretchFor(evaluator, channel), PowerFor(levels.Result(evaluator), level));
    }

    private static Stretch Fit(ChannelLevels[] channels, int channel, AutoLevel level)
    {
        var measured = channels[channel];
        for (var other = 0; level == AutoLevel.Together && other < channels.Length; other++)
        {
            measured = measured.With(channels[other]);
        }

        // A flat image has no range to stretch.
        var range = measured.Greatest - measured.Least;
        return level != AutoLevel.Off && range > 0 && float.IsFinite(range) ? new(measured.Least, range) : new(0, 1);
    }

    private static float PowerFor(ChannelLevels[] channels, AutoLevel level)
    {
        var mean = 0.0;
        for (var channel = 0; channel < channels.Length; channel++)
        {
            var stretch = Fit(channels, channel, level);
            mean += (channels[channel].Mean - stretch.Black) / stretch.Range / channels.Length;
        }

        return mean is > 1e-6 and < 1 - 1e-6 ? (float)(-1 / ScalarMath.Log2(mean)) : 1;
    }

    private readonly record struct Stretch(float Black, float Range) : ICurve
    {
        [MethodImpl(Lanes.Inline)]
        public Floats Map(Floats value) => (value - Lanes.All(Black)) / Lanes.All(Range);
    }

    private readonly record struct StretchAndBend(Stretch Stretch, float Power) : ICurve
    {
        [MethodImpl(Lanes.Inline)]
        public Floats Map(Floats value) => VectorMath.Pow(Stretch.Map(value), Lanes.All(Power));
    }
}
