using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Families;

internal static class FarmRows
{
    private const int QueuedJobs = 10_000;
    private const long CoordinatorMebibytes = 300;

    public static Row[] All { get; } =
    [
        new("farm/tasks", "Worley, 4096², tiles of 32², two workers", bench =>
        {
            using var farm = new RunningFarm(bench);
            farm.AddWorker();
            farm.AddWorker();
            farm.Run(Job("worley", 1024, tile: 32));
            var job = farm.Run(Job("worley", 4096, tile: 32));
            var rate = job.TasksTotal / Seconds(job);
            return [Finding.AtLeast(1, "1,000 tasks a second", $"{rate:N0} a second", "", rate / 1000)];
        }),
        new("farm/scaling", "Four octaves of Minkowski Worley, 16384×8192, two one-thread workers", bench =>
        {
            // Each worker compiles its kernels during a first job. Seeds differ, so that no two jobs share a blob.
            using var farm = new RunningFarm(bench);
            var seed = 0;
            Sample Measure() => new(Seconds(farm.Run(Heavy(++seed))));
            Sample AddWorkerAndMeasure()
            {
                farm.AddWorker();
                Measure();
                return Sample.Median([Measure(), Measure(), Measure()]);
            }

            var one = AddWorkerAndMeasure();
            return [new Comparison(AddWorkerAndMeasure(), one, "one worker").Faster(1.75)];
        }),
        new("farm/queued", "Coordinator with 10,000 queued jobs", bench =>
        {
            using var farm = new RunningFarm(bench);
            var eightAtOnce = new ParallelOptions { MaxDegreeOfParallelism = 8 };
            Parallel.ForAsync(0, QueuedJobs, eightAtOnce, async (seed, _) => await farm.SubmitAsync(Job("fractal-noise", 4096, seed)))
                .GetAwaiter().GetResult();
            return [PeakOf(farm)];
        }),
        new("farm/huge", "Coordinator with a job of 16.8 million tasks, for the first 100,000", bench =>
        {
            using var farm = new RunningFarm(bench);
            farm.AddWorker();
            farm.Run(Job("worley", 32768, tile: 8), mostTasks: 100_000);
            return [PeakOf(farm)];
        }),
        .. PreviewRows.All,
        .. WatchingRows.All,
    ];

    private static string Job(string operation, int size, int seed = 0, int? tile = null) => $$"""
        {
          "width": {{size}}, "height": {{size}}, "seed": {{seed}}, {{(tile is null ? "" : $"\"tile\": {tile},")}}
          "steps": [{ "op": "{{operation}}" }], "outputs": [{ "path": "out.tif" }]
        }
        """;

    private static string Heavy(int seed) => $$"""
        {
          "width": 16384, "height": 8192, "seed": {{seed}},
          "steps": [{ "op": "worley", "metric": "minkowski", "octaves": 4 }], "outputs": [{ "path": "out.tif" }]
        }
        """;

    /// <summary>From acceptance to the last file, by the coordinator's clock.</summary>
    private static double Seconds(JobStatus job) => (job.FinishedAt - job.SubmittedAt)?.TotalSeconds ?? double.NaN;

    private static Finding PeakOf(RunningFarm farm)
    {
        var peak = farm.CoordinatorPeakBytes;
        return new Finding($"peak under {CoordinatorMebibytes} MiB", Sample.Mebibytes(peak), "", null, peak < CoordinatorMebibytes << 20);
    }
}
