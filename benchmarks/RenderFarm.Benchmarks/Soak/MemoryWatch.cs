namespace RenderFarm.Benchmarks.Soak;

/// <summary>
/// Looks for growth in a process that is not killed. The first third of its life warms it up, and the medians of the
/// other two, which see the same mix of jobs, are compared.
/// </summary>
internal static class MemoryWatch
{
    private const double Allowed = 1.1;

    /// <param name="find">The process, which may be replaced for a time. Only the last one's life counts.</param>
    public static async Task<Finding> RunAsync(
        string name, Func<FarmProcess> find, Action<string> log, CancellationToken stop)
    {
        var (process, samples) = (find(), new List<(long Bytes, int Handles)>());
        while (!stop.IsCancellationRequested)
        {
            try
            {
                (process, samples) = find() == process ? (process, samples) : (find(), []);
                samples.Add((process.ResidentBytes, process.Handles));
            }
            catch (InvalidOperationException)
            {
                // It has just been killed.
            }

            await Task.Delay(TimeSpan.FromSeconds(1), CancellationToken.None);
        }

        log($"soak: the {name}'s MiB, 10 s apart: {string.Join(' ', samples.Chunk(10).Select(ten => ten[0].Bytes >> 20))}");
        var third = samples.Count / 3;
        var (middle, last) = (Median(samples[third..^third]), Median(samples[^third..]));
        var ratio = (double)last.Bytes / middle.Bytes;
        return new Finding(
            $"{name}: memory and handles in the last third of {samples.Count} s at most {Allowed}× the second's",
            $"{Sample.Mebibytes(last.Bytes)}, {last.Handles} handles",
            $"{Sample.Mebibytes(middle.Bytes)}, {middle.Handles} handles",
            ratio,
            ratio <= Allowed && last.Handles <= Allowed * middle.Handles);
    }

    private static (long Bytes, int Handles) Median(List<(long Bytes, int Handles)> samples) => (
        samples.Select(sample => sample.Bytes).Order().ElementAt(samples.Count / 2),
        samples.Select(sample => sample.Handles).Order().ElementAt(samples.Count / 2));
}
