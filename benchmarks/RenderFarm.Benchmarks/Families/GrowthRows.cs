namespace RenderFarm.Benchmarks.Families;

/// <summary>Ten times the work should take about ten times as long, and no more memory.</summary>
internal static class GrowthRows
{
    public static Row[] All { get; } =
    [
        new("growth/pixels", "`terrain`, 25904² against 8192²", bench =>
            Renders(bench, "terrain --size 25904", "terrain --size 8192")),
        new("growth/frames", "`clouds`, 640×360, 10,000 frames against 1,000", bench =>
            Renders(bench, "clouds --size 640x360 --frames 0-9999", "clouds --size 640x360 --frames 0-999")),
        new("growth/iterations", "Turing, 4096², 200 iterations against 20", bench =>
            Renders(bench, "turing --size 4096 --set iterations=200", "turing --size 4096 --set iterations=20")),
        new("growth/jobs", "5,000 small jobs on a farm against 500; the coordinator's memory", bench =>
        {
            using var farm = new RunningFarm(bench);
            farm.AddWorker();
            farm.AddWorker();
            RunJobs(farm, firstSeed: 0, count: 500);
            var few = RunJobs(farm, firstSeed: 1_000, count: 500);
            return Judge(new Comparison(RunJobs(farm, firstSeed: 10_000, count: 5_000), few, "a tenth"));
        }),
    ];

    private static Finding[] Renders(Bench bench, string tenfold, string once) => Judge(bench.Compare(
        bench.RenderFarm($"render {tenfold}"), bench.RenderFarm($"render {once}", "a tenth"), runs: 1, warmsUp: false));

    private static Finding[] Judge(Comparison result) =>
    [
        Finding.AtMost(
            12, "at most 12× the time of a tenth", $"{result.Ours}", $"{result.Peer}", result.Ours.Seconds / result.Peer?.Seconds),
        result.PeakAtMost(1.25),
    ];

    /// <summary>Jobs of one priority run in order of age, so the last to be sent ends among the last.</summary>
    private static Sample RunJobs(RunningFarm farm, int firstSeed, int count)
    {
        var first = farm.SubmitAsync(Job(firstSeed)).GetAwaiter().GetResult();
        var eightAtOnce = new ParallelOptions { MaxDegreeOfParallelism = 8 };
        Parallel.ForAsync(firstSeed + 1, firstSeed + count - 1, eightAtOnce, async (seed, _) => await farm.SubmitAsync(Job(seed)))
            .GetAwaiter().GetResult();
        var last = farm.Run(Job(firstSeed + count - 1));
        return new Sample((last.FinishedAt - first.SubmittedAt)?.TotalSeconds ?? double.NaN, farm.CoordinatorPeakBytes);
    }

    private static string Job(int seed) => $$"""
        { "width": 256, "height": 256, "seed": {{seed}}, "steps": [{ "op": "worley" }], "outputs": [{ "path": "a.png" }] }
        """;
}
