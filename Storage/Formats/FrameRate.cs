namespace RenderFarm.Storage.Formats;

/// <summary>So many frames in so many seconds. Each number fits 16 bits.</summary>
internal sealed record FrameRate(int Frames, int Seconds)
{
    /// <summary>
    /// A close fraction, by continued fractions. 23.976, 29.97 and 59.94 mean television's exact rates.
    /// </summary>
    public static FrameRate Of(double fps)
    {
        var nominal = (int)Math.Round(fps);
        if (nominal is 24 or 30 or 60 && Math.Abs(fps - nominal / 1.001) < 0.0005)
        {
            return new FrameRate(1000 * nominal, 1001);
        }

        var (before, best) = (new FrameRate(0, 1), new FrameRate(1, 0));
        for (var rest = fps; ; rest = 1 / (rest - Math.Floor(rest)))
        {
            var frames = Math.Floor(rest) * best.Frames + before.Frames;
            var seconds = Math.Floor(rest) * best.Seconds + before.Seconds;
            if (!(Math.Max(frames, seconds) <= ushort.MaxValue))
            {
                return best;
            }

            (before, best) = (best, new FrameRate((int)frames, (int)seconds));
        }
    }

    /// <summary>How long a run of frames lasts, in whole ticks. Its ends are rounded, so that no error adds up.</summary>
    public long Ticks(long first, long count, long ticksPerSecond)
    {
        return StartOf(first + count) - StartOf(first);

        long StartOf(long position) => (position * Seconds * ticksPerSecond + Frames / 2) / Frames;
    }

    public override string ToString() => $"{Frames}/{Seconds}";
}
