namespace RenderFarm.Benchmarks.Families;

internal static class TuringRows
{
    public static Row[] All { get; } =
    [
        new("turing/opencv", "Turing, 1024², 100 iterations", bench =>
        {
            var ours = bench.RenderFarm("render turing --size 1024 -o out.png");
            return [bench.Compare(ours, bench.Baseline("turing", "1024 out.png 100")).Faster(4)];
        }),
        new("turing/farm", "Turing, 8192², 20 iterations, two one-thread workers", bench =>
        {
            // Each worker compiles its kernels during a first job. Seeds differ, so that no two jobs share a blob.
            using var farm = new RunningFarm(bench);
            var seed = 0;
            Sample Measure()
            {
                var job = farm.Run(Job(8192, 20, ++seed));
                return new Sample((job.FinishedAt - job.SubmittedAt)?.TotalSeconds ?? double.NaN, farm.WorkerPeakBytes);
            }

            Sample AddWorkerAndMeasure()
            {
                farm.AddWorker();
                farm.Run(Job(4096, 2, ++seed));
                return Sample.Median([Measure(), Measure(), Measure()]);
            }

            var one = AddWorkerAndMeasure();
            var comparison = new Comparison(AddWorkerAndMeasure(), one, "one worker");
            return [comparison.Faster(1.6), comparison.PeakUnder(600)];
        }),
    ];

    private static string Job(int size, int iterations, int seed) => $$"""
        {
          "width": {{size}}, "height": {{size}}, "seed": {{seed}},
          "steps": [{ "op": "turing", "iterations": {{iterations}} }], "outputs": [{ "path": "out.png" }]
        }
        """;
}
