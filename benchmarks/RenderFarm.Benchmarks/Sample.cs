namespace RenderFarm.Benchmarks;

/// <summary>What one run took, or the medians of several.</summary>
/// <param name="PeakBytes">The largest resident set, where it can be measured.</param>
/// <param name="FileBytes">The size of what was written, if anything was.</param>
internal sealed record Sample(double Seconds, long? PeakBytes = null, long? FileBytes = null)
{
    public static Sample Median(IReadOnlyList<Sample> samples) => new(
        Middle(samples.Select(sample => sample.Seconds)),
        Middle(samples.Select(sample => sample.PeakBytes)),
        Middle(samples.Select(sample => sample.FileBytes)));

    public static string Mebibytes(long? bytes) => bytes is null ? "not measured" : $"{bytes / 1048576.0:0.0} MiB";

    public override string ToString() => (Seconds < 1 ? $"{Seconds * 1000:0.0} ms" : $"{Seconds:0.00} s")
        + (PeakBytes is null ? "" : $", peak {Mebibytes(PeakBytes)}")
        + (FileBytes is null ? "" : $", file {Mebibytes(FileBytes)}");

    private static T Middle<T>(IEnumerable<T> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
