namespace RenderFarm.Benchmarks.Families;

internal static class ReuseRows
{
    public static Row[] All { get; } =
    [
        new("reuse/recolour", "Turing, 2048², 100 iterations, then with another ramp; two one-thread workers", bench =>
        {
            using var farm = new RunningFarm(bench, cache: "1G");
            farm.AddWorker();
            farm.AddWorker();
            Sample Run(int seed, string color)
            {
                var job = farm.Run(Job(seed, color));
                return new Sample((job.FinishedAt - job.SubmittedAt)?.TotalSeconds ?? double.NaN);
            }

            // The workers compile their kernels during the first pair.
            var pairs = Enumerable.Range(0, 4).Select(seed => (First: Run(seed, "#b5474a"), Again: Run(seed, "#4a8f47")))
                .ToList()[1..];
            var (first, again) = (pairs.ConvertAll(pair => pair.First), pairs.ConvertAll(pair => pair.Again));
            return [new Comparison(Sample.Median(again), Sample.Median(first), "the first job").Faster(10)];
        }),
    ];

    private static string Job(int seed, string color) => $$"""
        {
          "width": 2048, "height": 2048, "seed": {{seed}},
          "steps": [{ "op": "turing" }, { "op": "ramp", "colors": ["#06222f", "{{color}}", "#ffe6c8"] }],
          "outputs": [{ "path": "out.png" }]
        }
        """;
}
