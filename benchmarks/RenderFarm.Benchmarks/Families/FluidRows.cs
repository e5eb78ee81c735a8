using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Families;

internal static class FluidRows
{
    private const long WorkerMebibytes = 600;

    // The baseline's scene: one gray jet that rises in a closed box.
    private const string Jet = """emitters=[{\"position\":[\"50%\",\"85%\"],\"force\":[0,-4]}]""";

    public static Row[] All { get; } =
    [
        new("fluid/textbook", "Fluid, 512² grid, 200 steps", bench =>
        {
            var ours = bench.RenderFarm(
                $"render fluid --size 512 --wrap none --set grid=512 --set warmup=200 --set viscosity=1e-5 --set {Jet} -o out.png");
            return [bench.Compare(ours, bench.Baseline("fluid", "512 out.pgm 200")).Faster(3)];
        }),
        new("fluid/memory", "`smoke`, 3840×2160, 120 frames, two workers", bench =>
        {
            var job = JobText.Parse(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "smoke.json")), Limits.Default, []);
            (job["width"], job["height"], job["frames"]) = (3840, 2160, "0-119");
            using var farm = new RunningFarm(bench);
            farm.AddWorker();
            farm.AddWorker();
            farm.Run(job.ToJsonString());
            var peak = farm.WorkerPeakBytes;
            return [new Finding($"each worker under {WorkerMebibytes} MiB", Sample.Mebibytes(peak), "", null, peak < WorkerMebibytes << 20)];
        }),
    ];
}
