using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Benchmarks.Calibration;
using RenderFarm.Contracts;
using RenderFarm.Coordinator.Presets;
using RenderFarm.Tests.Scheduling.Scale;

namespace RenderFarm.Benchmarks.Families;

/// <summary>The real scheduler on a fake clock, with costs that are measured here. See docs/scaling.md.</summary>
internal static class ScaleRows
{
    private const int WorkersOfBar = 100;
    private const double Bar = 0.9;

    private static BrokerCost? _broker;

    public static Row[] All { get; } =
    [
        new("scale/still", "Simulated: `terrain`, three PNG maps, 131072²", bench =>
            Simulate(bench, OfPreset("terrain", 131072, 131072), hasBar: true)),
        new("scale/animation", "Simulated: `clouds`, 10,000 PNG frames, 1920×1080", bench =>
            Simulate(bench, OfPreset("clouds", 1920, 1080, frames: 10_000), hasBar: true)),
        new("scale/turing", "Simulated: Turing, 16384², 100 iterations", bench =>
            Simulate(bench, OfStep("""{ "op": "turing" }""", 16384, """{ "path": "out.png" }"""))),
        new("scale/cheap-still", "Simulated: gray fractal noise, 16-bit TIFF, 65536²", bench => Simulate(
            bench, OfStep("""{ "op": "fractal-noise", "gray": true }""", 65536, """{ "path": "out.tif", "depth": 16 }"""))),
    ];

    private static Finding[] Simulate(Bench bench, JsonObject document, bool hasBar = false)
    {
        var url = bench.Broker ?? throw new InvalidOperationException("this row needs --broker.");
        _broker ??= BrokerEcho.Measure(url).GetAwaiter().GetResult();
        using var job = new CostedJob(document, _broker);
        Console.Error.WriteLine(job.DescribeCosts());
        return [On(10), On(WorkersOfBar), On(1000)];

        Finding On(int workers)
        {
            // A death near the end costs much more than an early one, so the bar is judged over several runs.
            var isJudged = hasBar && workers == WorkersOfBar;
            var runs = Enumerable.Range(1, isJudged ? 5 : 1).Select(seed => job.Run(workers, seed)).ToList();
            var seconds = runs.Average(run => run.Seconds);
            var efficiency = runs.Average(run => run.UsefulSeconds) / (workers * seconds);
            var measured = $"{efficiency:0.0%} in {seconds:0.0} s; store {runs[0].StoreBytes / seconds / 1e9:0.0} GB/s";
            if (workers >= WorkersOfBar || efficiency < Bar)
            {
                measured += $"; first bottleneck: {job.FindBottleneck(workers)}";
            }

            return isJudged
                ? Finding.AtLeast(1, $"{Bar:0%} efficiency on {workers} workers", measured, "", efficiency / Bar)
                : new Finding($"none, on {workers:N0} workers", measured, "", null, null);
        }
    }

    private static JsonObject OfPreset(string name, int width, int height, int frames = 1)
    {
        var job = Preset.All.Single(preset => preset.Name == name).Job(isSequence: frames > 1, Limits.Default, []);
        (job["width"], job["height"]) = (width, height);
        if (frames > 1)
        {
            (job["frames"], job["loop"]) = ($"0-{frames - 1}", frames);
        }

        return Parse(job.ToJsonString());
    }

    private static JsonObject OfStep(string step, int side, string output) =>
        Parse($$"""{ "width": {{side}}, "height": {{side}}, "steps": [{{step}}], "outputs": [{{output}}] }""");

    private static JsonObject Parse(string text) => JobText.Parse(Encoding.UTF8.GetBytes(text), Limits.Default, []);
}
