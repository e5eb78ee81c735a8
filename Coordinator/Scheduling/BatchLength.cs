namespace RenderFarm.Coordinator.Scheduling;

/// <summary>How many seconds of quick tasks travel together. Long batches spare the broker; short ones end together.</summary>
internal static class BatchLength
{
    /// <summary>A batch and its report cost the farm a few milliseconds.</summary>
    private const double OnSmallFarm = 0.15;

    /// <summary>In a long job the messages add up, and a batch may be this long before the farm feels slow to answer.</summary>
    private const double InLongJob = 0.4;

    /// <summary>A job is long where each slot would get more batches than this.</summary>
    private const double BatchesInSlot = 10;

    /// <summary>Priority and cancelling wait for the batches that are out.</summary>
    private const double Longest = 1;

    /// <summary>A larger farm sends longer batches and not more of them, since one broker carries them all.</summary>
    private const double BatchesPerSecond = 1000;

    /// <param name="work">The seconds of such tasks that could be issued now.</param>
    /// <param name="slots">The batches that the farm can hold, two for each thread.</param>
    public static double For(double work, int slots)
    {
        // Near the end each slot gets a share, unless sending so many would take longer than running one. The two
        // times, work / length / rate and length, have their least sum where they are equal.
        var nearEnd = Math.Max(work / slots, Math.Sqrt(work / BatchesPerSecond));
        var shortest = Math.Clamp(work / slots / BatchesInSlot, OnSmallFarm, InLongJob);
        return Math.Min(nearEnd, Math.Clamp(slots / 2.0 / BatchesPerSecond, shortest, Longest));
    }
}
